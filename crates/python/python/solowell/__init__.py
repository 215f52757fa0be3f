"""Does an economy have two regimes? A stochastic Solow model of business cycles, tested on your own series.

>>> import solowell
>>> gdp = solowell.read("gdp.xlsx", column="GDP")  # doctest: +SKIP
>>> solowell.evidence(gdp).two_regimes  # doctest: +SKIP

Settings are the keys of a config, and bad input raises ValueError with the command line's message.
"""

from ._commands import evidence, list_series, load, panel, read, reproduce
from ._evidence import Evidence
from ._figure import Figure
from ._model import Model, Paths, Sample
from ._native import VERSION, SolowellWarning
from ._results import Panel, Run

__version__: str = VERSION
__all__ = [
    "Evidence",
    "Figure",
    "Model",
    "Panel",
    "Paths",
    "Run",
    "Sample",
    "SolowellWarning",
    "evidence",
    "list_series",
    "load",
    "panel",
    "read",
    "reproduce",
]
