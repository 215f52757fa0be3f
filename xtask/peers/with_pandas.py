"""Picks one series from a long CSV file, as a user of pandas would."""

import sys
import time

import pandas as pd

from common import report

REPEATS = 5


def main() -> None:
    path, country, variable = sys.argv[1:]
    best = float("inf")
    for _ in range(REPEATS):
        start = time.perf_counter()
        table = pd.read_csv(path)
        values = table.loc[(table["country"] == country) & (table["variable"] == variable), "value"]
        best = min(best, time.perf_counter() - start)
    report(best, [float(len(values)), float(values.sum())])


if __name__ == "__main__":
    main()
