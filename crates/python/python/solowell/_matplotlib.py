"""Draws the plan of a figure, which `figure/plan.rs` describes. Only `Figure.plot` imports this."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import LogFormatter, MaxNLocator

Plan = dict[str, Any]

PAGE_INCHES = 7.9
PIXELS_PER_INCH = 96


def draw(plan: Plan, given: Any) -> Any:
    panels = plan["panels"]
    axes = _axes_for(plan, given)
    explained: set[tuple[str, str]] = set()
    for panel, ax in zip(panels, axes, strict=True):
        _draw_panel(panel, ax)
        # A legend that only repeats an earlier panel's would hide the data for nothing.
        entries = {(layer["label"], layer["colour"]) for layer in panel["layers"] if layer["is_listed"]}
        if not entries <= explained:
            ax.legend(fontsize="small", loc="lower left" if panel["inset"] else "best")
        explained |= entries
    return axes[0] if len(axes) == 1 else np.array(axes, dtype=object)


def _axes_for(plan: Plan, given: Any) -> list[Axes]:
    count = len(plan["panels"])
    columns = min(plan["columns"], count)
    rows = math.ceil(count / columns)
    if given is None:
        # Axes that are given may belong to no pyplot figure, and then need no backend.
        from matplotlib import pyplot

        size = (PAGE_INCHES, rows * plan["panel_height"] / PIXELS_PER_INCH + 0.3)
        figure = pyplot.figure(figsize=size, layout="constrained")
        return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
    axes = list(np.ravel(np.array(given, dtype=object)))
    if not all(isinstance(ax, Axes) for ax in axes):
        raise TypeError(f"ax must be a matplotlib Axes or several, not {type(given).__name__}")
    room = axes[0].get_subplotspec() if len(axes) == 1 else None
    if room is not None and count > 1:
        grid = room.subgridspec(rows, columns, wspace=0.35, hspace=0.5)
        axes[0].set_subplotspec(grid[0])
        axes += [axes[0].figure.add_subplot(grid[place]) for place in range(1, count)]
    if len(axes) != count:
        raise ValueError(f"the figure has {count} panels, but ax has {len(axes)}; give one for each, or choose panel=")
    return axes


def _text(text: str) -> str:
    """A user's dollar sign must not start a formula."""
    return text.replace("$", r"\$").replace("γ_c", r"$\gamma_c$")


def _draw_panel(panel: Plan, ax: Axes) -> None:
    listed: set[str] = set()
    for order, layer in enumerate(panel["layers"]):
        is_new = layer["is_listed"] and layer["label"] not in listed
        listed.add(layer["label"])
        # matplotlib leaves out of a legend any label that starts with an underscore.
        _draw_layer(layer, ax, _text(layer["label"]) if is_new else f"_{layer['label']}", 1 + order / 1000)
    ax.set_title(_text(panel["title"]), loc="center", fontsize="medium")
    ax.set(xlabel=_text(panel["x"]["label"]), ylabel=_text(panel["y"]["label"]))
    ax.set(xscale="log" if panel["x"]["is_log"] else "linear", yscale="log" if panel["y"]["is_log"] else "linear")
    for axis, plan in ((ax.xaxis, panel["x"]), (ax.yaxis, panel["y"])):
        if plan["names"]:
            names = [_text(name) for name in plan["names"]]
            axis.set_ticks(range(len(names)), names, rotation=90 if axis is ax.xaxis and len(names) > 3 else 0)
        elif plan["is_log"] and max(plan["ends"]) < 10 * min(plan["ends"]):
            axis.set_major_formatter(LogFormatter(labelOnlyBase=False))
            axis.set_minor_formatter("{x:g}")
        elif plan["is_whole"]:
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlim=panel["x"]["ends"], ylim=panel["y"]["ends"])
    if panel["is_square"]:
        ax.set_aspect("equal")
    if panel["inset"]:
        _draw_panel(panel["inset"], ax.inset_axes((0.14, 0.6, 0.33, 0.3)))
    if bar := panel["colour_bar"]:
        shades = ScalarMappable(Normalize(0, len(bar["colours"])), ListedColormap(bar["colours"]))
        key = ax.figure.colorbar(shades, ax=ax)
        key.set_ticks([step for step, _ in bar["ticks"]], labels=[label for _, label in bar["ticks"]])


def _draw_layer(layer: Plan, ax: Axes, label: str, order: float) -> None:
    x, y = np.array(layer["points"], dtype=float).T
    style: dict[str, Any] = {"color": layer["colour"], "label": label, "zorder": order}
    line: Any = (0, layer["dashes"]) if layer["dashes"] else "-"
    across, up = ax.get_yaxis_transform(), ax.get_xaxis_transform()
    match layer["kind"]:
        case "line":
            ax.plot(x, y, linestyle=line, linewidth=1.2, **style)
        case "dots":
            ax.plot(x, y, linestyle="none", marker=layer["marker"], markersize=3.5, **style)
        case "rings":
            ax.plot(x, y, linestyle="none", marker=layer["marker"], markerfacecolor="none", **style)
        case "vertical":
            ax.vlines(x, 0, 1, transform=up, linestyles=line, linewidth=1, **style)
        case "horizontal":
            ax.hlines(y, 0, 1, transform=across, linestyles=line, linewidth=1, **style)
        case "columns":
            ax.bar(x, 1, width=y - x, align="edge", transform=up, **style)
        case "stripes":
            ax.barh(x, 1, height=y - x, align="edge", transform=across, **style)
        case "band":
            corners = np.array(layer["corners"], dtype=float)
            ax.fill_between(x, corners[:, 0, 1], corners[:, 1, 1], linewidth=0, **style)
        case _:
            start, end = np.array(layer["corners"], dtype=float).swapaxes(0, 1)
            width, height = (end - start).T
            ax.bar(start[:, 0], height, width=width, bottom=start[:, 1], align="edge", **style)
    if layer["text"]:
        for point in zip(x, y, strict=True):
            ax.annotate(_text(layer["text"]), point, ha="center", va="center")
