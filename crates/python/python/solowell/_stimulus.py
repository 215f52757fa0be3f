"""A stimulus as the engine takes it, and its response as a table."""

import json
import math
from numbers import Real
from typing import Literal

import pandas as pd

Start = Literal["lower", "upper"]


def stimulus(points: float, years: float, start: Start) -> str:
    for name, value in (("points", points), ("years", years)):
        if not isinstance(value, Real) or not math.isfinite(value):
            raise ValueError(f"{name} is {value!r}, but must be a finite number")
    if start not in ("lower", "upper"):
        raise ValueError(f'start is {start!r}, but must be "lower" or "upper"')
    return json.dumps({"enabled": True, "points": float(points), "years": float(years), "start": start})


def response_table(found: str) -> pd.DataFrame:
    """The curves as columns, by year. Any single numbers go in `attrs`."""
    fields = json.loads(found)
    table = pd.DataFrame({name: curve for name, curve in fields.items() if isinstance(curve, list)}).set_index("years")
    table.attrs.update({name: value for name, value in fields.items() if not isinstance(value, list)})
    return table
