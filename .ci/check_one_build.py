"""Checks that `cargo test --workspace` reuses everything that `cargo xtask` compiles."""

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


def main() -> int:
    to_run = libraries("build", "--package", "xtask")
    to_test = libraries("test", "--workspace", "--no-run")
    twice = sorted({name for file, name in to_run.items() if file not in to_test})
    print(f"{len(to_run)} libraries, of which {len(twice)} are built twice", *twice)
    if twice:
        print("A test dependency changes their features; `cargo tree --workspace -e features -i NAME` shows which.")
    return 1 if twice or not to_run else 0


if __name__ == "__main__":
    sys.exit(main())
