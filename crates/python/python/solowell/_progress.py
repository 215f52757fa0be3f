"""One line of progress, which is rewritten in place on a terminal and in a notebook."""

import sys
from typing import Any

WIDTH = 48


class ProgressLine:
    """Call it with the work's name, the count done and the total. `clear` removes the line."""

    def __init__(self) -> None:
        self._text = ""
        # A notebook keeps each write to stderr, so there the line is one output that is updated.
        ipython = sys.modules.get("IPython")
        self._in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
        self._output: Any = None

    def __call__(self, label: str, done: int, total: int) -> None:
        self._show(f"{label} {done}/{total}" if total else label)

    def clear(self) -> None:
        self._show("")

    def _show(self, text: str) -> None:
        if text == self._text:
            return
        self._text = text
        if not self._in_notebook:
            print(f"\r{text:{WIDTH}}\r", end="", file=sys.stderr, flush=True)
        elif self._output is None:
            self._output = sys.modules["IPython.display"].display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._output.update({"text/plain": text}, raw=True)
