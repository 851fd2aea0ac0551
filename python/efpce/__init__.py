"""Extensive-form perfect correlated equilibria (Marchesi and Gatti 2021), exact and certified.

>>> import efpce
>>> chicken = efpce.Game.from_arrays([[6, 2], [7, 0]], [[6, 7], [2, 0]])
>>> best = efpce.solve(chicken, maximize="welfare")
>>> best.guarantee, best.payoffs
('perfect', (Fraction(21, 4), Fraction(21, 4)))

Keywords are named as the flags of the command `efpce`. An integer that stands for a player or an
action is an index from 0, and a string is a label.

Every call that takes `time_limit`, in seconds, also takes:

threads
    How many threads to use; by default one per core.
verbose
    1, 2 or 3, to trace the work on standard error.
progress
    Whether to show a line of progress; by default on a terminal and in a notebook. A function is
    called with each line instead.
"""

from . import _native
from ._device import Answer, Device
from ._endings import Interrupted, NotReached, Refuted
from ._errors import Error, Fault, InputError, Notice
from ._game import Game
from ._infoset import Infoset
from ._judging import verify
from ._measuring import Gap, gap, gap_curve
from ._refinements import Equilibria, classify, equilibria
from ._results import Result, Table
from ._solving import solve
from ._surveys import compare, frontier
from ._trees import Chance, Move
from ._verdict import Deviation, Verdict

__version__: str = _native.VERSION

__all__ = [
    "Answer",
    "Chance",
    "Deviation",
    "Device",
    "Equilibria",
    "Error",
    "Fault",
    "Game",
    "Gap",
    "Infoset",
    "InputError",
    "Interrupted",
    "Move",
    "NotReached",
    "Notice",
    "Refuted",
    "Result",
    "Table",
    "Verdict",
    "classify",
    "compare",
    "equilibria",
    "frontier",
    "gap",
    "gap_curve",
    "solve",
    "verify",
]
