"""Checks that `cargo test --workspace` and the Python package reuse everything that `cargo xtask` compiles."""

import json
import subprocess
import sys


def libraries(*arguments: str) -> dict[str, str]:
    """Each library that a command needs, fresh or not: its file, whose name holds a hash of its settings."""
    command = ["cargo", *arguments, "--locked", "--message-format=json-render-diagnostics"]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    return {
        message["filenames"][0]: message["target"]["name"]
        for message in map(json.loads, lines)
        if message["reason"] == "compiler-artifact" and message["executable"] is None
    }


def features(*arguments: str) -> set[str]:
    """Each package that a build needs, with its features. It compiles nothing."""
    listing = ["--edges=normal,build", "--prefix=none", "--format={p} {f}"]
    command = ["cargo", "tree", *arguments, "--locked", *listing]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    return {line.removesuffix(" (*)") for line in lines}


def main() -> int:
    to_run = libraries("build", "--package", "xtask")
    to_test = libraries("test", "--workspace", "--no-run")
    unlike_python = features("--package=xtask") - features("--package=solowell-python", "--features=extension")
    twice = {name for file, name in to_run.items() if file not in to_test}
    twice |= {line.split()[0] for line in unlike_python} - {"xtask"}
    # Only `cargo xtask` leaves the figures feature out of this crate.
    twice.discard("solowell")
    print(f"{len(to_run)} libraries, of which {len(twice)} are built twice", *sorted(twice))
    if twice:
        print("A test dependency or PyO3 changes their features. To see which:")
        print("cargo tree --workspace --all-features -e features -i NAME")
    return 1 if twice or not to_run else 0


if __name__ == "__main__":
    sys.exit(main())
