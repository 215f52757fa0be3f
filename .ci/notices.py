"""Writes the notices of the crates and the font that the Python package links. With --check, only compares them."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parents[1] / "crates" / "python" / "NOTICES.txt"
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice|unlicense)", re.IGNORECASE)
COPYRIGHT = re.compile(r"\s*(copyright\s+(\(c\)|©|\d)|©|\(c\)\s+\d)", re.IGNORECASE)
OPENING = """solowell includes the Rust crates below, and the Noto Sans font that the crate notosans holds.
Each is used under the terms that follow its name.
Where a crate offers a choice that includes the MIT licence, that one is taken.
The data that solowell includes have their own notice, SOURCES.md.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, capture_output=True, text=True).stdout


def linked_packages() -> list[dict[str, Any]]:
    """On any system, and without our own."""
    flags = ["--features", "extension", "--edges", "normal,no-proc-macro", "--target", "all", "--prefix", "none"]
    linked = {tuple(line.split()[:2]) for line in cargo("tree", "--package", "solowell-python", *flags).splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--all-features"))["packages"]
    chosen = [one for one in packages if one["source"] and (one["name"], f"v{one['version']}") in linked]
    return sorted(chosen, key=lambda one: (one["name"], one["version"]))


def licence_files(package: dict[str, Any]) -> list[Path]:
    root = Path(package["manifest_path"]).parent
    own = sorted(path for path in root.iterdir() if path.is_file() and LICENCE_FILE.match(path.name))
    terms = package["license"] or ""
    mit = [path for path in own if "mit" in path.name.lower()]
    if mit and "AND" not in terms:
        own = [path for path in own if path in mit or not re.search("apache|zlib|unlicense", path.name.lower())]
    bundled = sorted(path for path in root.glob("*/LICENSE*") if path.is_file() and path.parent.name != "tests")
    return own + bundled


def notices() -> str:
    """Each text stands once, under the crates that share it and their lines of copyright."""
    holders: dict[str, list[str]] = defaultdict(list)
    for package in linked_packages():
        name = f"{package['name']} ({package['license']})"
        texts = [path.read_text(errors="replace") for path in licence_files(package)]
        authors = [re.sub(r"\s*<.*", "", author) for author in package["authors"]] or ["its authors"]
        for text in texts or [f"Copyright (c) {', '.join(authors)}\nThese have the standard text of their licence."]:
            lines = text.splitlines()
            terms = " ".join(" ".join(line for line in lines if not COPYRIGHT.match(line)).split())
            entry = "\n    ".join([name, *(line.strip() for line in lines if COPYRIGHT.match(line))])
            if entry not in holders[terms]:
                holders[terms].append(entry)
    parts = ["\n".join(entries) + f"\n\n{terms}\n" for terms, entries in holders.items()]
    return f"\n{'-' * 80}\n\n".join([OPENING, *parts])


if __name__ == "__main__":
    if "--check" not in sys.argv:
        TARGET.write_text(notices(), encoding="utf-8")
    elif TARGET.read_text(encoding="utf-8") != notices():
        sys.exit("crates/python/NOTICES.txt is out of date; run python .ci/notices.py")
