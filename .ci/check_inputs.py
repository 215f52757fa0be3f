"""Runs `ingest` on a folder of real downloads, and compares each outcome with its expected.csv."""

import csv
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import pyarrow.parquet

# What a message must say, by a phrase in the row's note, if the table has no column for that.
WORDS = {
    "names --column": ["--column", "FNDEFX"],
    "gap at 2025-10": ["gap at 2025-10", "--to 2025-09"],
    "growth rates": ["growth rates", "levels"],
    "daily": ["daily"],
    "take the quarters and say so": ["quarterly rows are used"],
    "too short to estimate on": ["too short to estimate on"],
}


def ingest(file: Path, out: Path, flags: list[str]) -> subprocess.CompletedProcess[str]:
    command = ["cargo", "xtask", "ingest", "--data", str(file), "--out", str(out), *flags]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def faults(folder: Path, row: dict[str, str], out: Path) -> list[str]:
    column = ["--column", row["column"]] if row["column"] else []
    run = ingest(folder / row["file"], out, [*column, *row.get("flags", "").split()])
    said = run.stdout + run.stderr
    if run.returncode != (0 if row["outcome"] == "read" else 1):
        return [f"exit status {run.returncode}: {said}"]
    expected = [word for phrase, words in WORDS.items() if phrase in row["note"] for word in words]
    if "says" in row:
        expected = [row["says"]]
    found = [f"does not say {word!r}: {said}" for word in expected if word not in said]

    if row["outcome"] == "read":
        values = pyarrow.parquet.read_table(out / "tables/series.parquet")["value"].to_pylist()
        ends = [(values[0], row["first_value"]), (values[-1], row["last_value"])]
        if len(values) != int(row["n"]) or not all(math.isclose(ours, float(theirs)) for ours, theirs in ends):
            found.append(f"read {len(values)} values, from {values[0]} to {values[-1]}")
        first = json.loads((out / "stages/ingest.json").read_text())["result"]["series"]["first"]
        if first != row["first"] or f"{first} to {row['last']}" not in said:
            found.append(f"the dates differ: {said}")
    elif "reads with" in row["note"]:
        flags = row["note"].split("reads with")[1].split()
        if ingest(folder / row["file"], out, flags).returncode != 0:
            found.append(f"is not read with {flags}")
    return found


def main() -> int:
    folder = Path(sys.argv[1])
    rows = list(csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()))
    with tempfile.TemporaryDirectory() as scratch:
        found = [
            f"{row['file']} {fault}"
            for at, row in enumerate(rows)
            for fault in faults(folder, row, Path(scratch, str(at)))
        ]
    print(*found, f"{len(rows)} rows checked, {len(found)} faults", sep="\n")
    return 1 if found or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
