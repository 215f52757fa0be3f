"""One figure of a report: saved at any width, or drawn on matplotlib's axes."""

import importlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from . import _native
from ._inputs import warn


@dataclass(frozen=True, eq=False)
class Figure:
    """One figure of a report. It displays itself in a notebook."""

    name: str
    svg: str = field(repr=False)
    data: pd.DataFrame = field(repr=False)
    """The points that it draws."""
    _layout: bytes | None = field(default=None, repr=False)
    _table: bytes = field(default=b"", repr=False)

    def save(self, path: str | os.PathLike[str], *, width: str | None = None, grey: bool = False) -> None:
        """Writes it as SVG, PDF or PNG, as the name ends. pdflatex can include the last two.

        Args:
            width: Lays it out again for this width, such as "85mm" or "3.3in", with text of at least 7 points.
            grey: Draws it without colour, so that series differ by dash, marker or shade.
        """
        suffix = Path(path).suffix.lower()
        if suffix not in (".svg", ".pdf", ".png"):
            raise ValueError(f"{os.fspath(path)} names no format of a figure; end the name in .svg, .pdf or .png")
        svg = self.svg
        if width is not None or grey:
            svg = _native.redraw_figure(self._layout, self._table, None if width is None else str(width), bool(grey))
        content = svg.encode()
        if suffix != ".svg":
            content, warning = _native.convert_figure(svg, suffix == ".pdf")
            if warning:
                warn(f"{self.name}: {warning}")
        _native.replace_file(os.fspath(path), content)

    def plot(self, ax: Any = None, *, panel: int | None = None, grey: bool = False) -> Any:
        """Draws it with matplotlib, with its labels and legend, and returns the axes.

        A figure of one panel returns its one Axes, and any other an array of them.

        Args:
            ax: An Axes for each panel. Several panels share the room of a single Axes, which becomes the first.
                By default they get a new matplotlib figure.
            panel: Draws only this panel, counted from 0.
            grey: As in `save`.
        """
        try:
            importlib.import_module("matplotlib")
        except ModuleNotFoundError as error:
            raise ImportError("plot needs matplotlib; install it with: pip install matplotlib") from error
        from ._matplotlib import draw

        plan = json.loads(_native.plan_figure(self._layout, self._table, bool(grey)))
        if panel is not None:
            if not 0 <= panel < len(plan["panels"]):
                raise IndexError(f"panel is {panel}, but {self.name} has those from 0 to {len(plan['panels']) - 1}")
            plan["panels"] = [plan["panels"][panel]]
        return draw(plan, ax)

    def _repr_svg_(self) -> str:
        return self.svg
