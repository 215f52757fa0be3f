"""Compiles every table of the committed reports and of runs with awkward names, and a figure, in one-inch margins."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

NAMES = ["Ελλάδα", "日本の国内総生産", "Türkiye_50%_[a]&b", "a" * 60]
QUICK = """
estimate = { starts = 1, evaluations = 20, search_years = 500, fresh_steps = 100_000 }
simulate = { years = 500, burn_in_years = 10, density_years = 10_000 }
infer = { enabled = true, replicates = 2 }
evidence = { particles = 64, runs = 2 }
"""
PAGE = r"""\documentclass[%s]{article}
\usepackage[margin=1in]{geometry}
\usepackage{graphicx}
\usepackage{longtable}
\setlength{\parindent}{0pt}
\begin{document}
%s
\end{document}
"""


def awkward_tables(scratch: Path) -> list[Path]:
    configs = [scratch / f"{at}.toml" for at in range(len(NAMES))]
    for config, name in zip(configs, NAMES, strict=True):
        config.write_text(f"name = '{name}'{QUICK}", encoding="utf-8")
    command = ["cargo", "--quiet", "xtask", "compare", *map(str, configs), "--quiet", "--out", str(scratch / "named")]
    subprocess.run(command, check=True)
    return sorted(scratch.glob("named/tables/*.tex"))


def with_figures(scratch: Path) -> Path:
    """A file that includes the double well as PDF and as PNG."""
    body = ""
    for suffix in ["pdf", "png"]:
        command = ["cargo", "--quiet", "xtask", "figures", "reports/paper", "well", "--format", suffix]
        subprocess.run([*command, "--out", str(scratch)], check=True)
        body += rf"\includegraphics[width=\textwidth]{{well.{suffix}}}\par"
    path = scratch / "figures.tex"
    path.write_text(body)
    return path


def faults(tables: list[Path], options: str, scratch: Path) -> list[str]:
    body = "\n".join(rf"\typeout{{TABLE {at}}}\input{{{table}}}\clearpage" for at, table in enumerate(tables))
    (scratch / "all.tex").write_text(PAGE % (options, body))
    command = ["pdflatex", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace", check=False)
    logs = re.split(r"TABLE \d+", run.stdout)[1:]
    found = [
        f"{table} ({options}): {line}"
        for table, log in zip(tables, logs, strict=False)
        for line in log.splitlines()
        if line.startswith(("!", "Overfull"))
    ]
    return found if found or run.returncode == 0 else [run.stdout]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        tables = sorted(Path("reports").resolve().glob("*/tables/*.tex")) + awkward_tables(scratch)
        tables.append(with_figures(scratch))
        found = [fault for options in ["10pt", "11pt,a4paper", "12pt"] for fault in faults(tables, options, scratch)]
    ours = [table for table in tables if scratch not in table.parents]
    found += [f"{table}: a symbol is shown as its number" for table in ours if "U+" in table.read_text("utf-8")]
    print(*found, f"{len(tables)} files compiled, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
