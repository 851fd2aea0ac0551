"""The exceptions, which follow the exit statuses of the command, and the warning."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._device import Answer
    from ._judging import Verdict
    from ._results import Result, Table


class Error(Exception):
    """The base of efpce's errors."""

    __module__ = "efpce"


class Refuted(Error):
    """A device or a proof does not hold, or no device meets the demands. Exit status 1."""

    __module__ = "efpce"
    verdict: Verdict | None = None
    """What the verifier found."""
    proof: Result | None = None
    """From `solve`: the verified proof that no device meets the demands."""


class InputError(Error, ValueError):
    """Bad input or usage, or a file that cannot be read or written. Exit status 2."""

    __module__ = "efpce"


class NotReached(Error):
    """The result asked for was not reached, in time or at all. Exit status 3."""

    __module__ = "efpce"
    device: Answer | None = None
    """From `solve`: the best verified device so far, if there is one."""
    table: Table | None = None
    """From `frontier` and `compare`: what was found so far."""


class Fault(Error):
    """A fault in efpce, such as a panic. Exit status 4."""

    __module__ = "efpce"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, where a search had something to show for itself."""

    __module__ = "efpce"
    device: Answer | None = None
    """From `solve`: the best verified device so far."""
    table: Table | None = None
    """From `frontier` and `compare`: what was found so far."""


class Notice(UserWarning):
    """What the command prints as a note: input that was repaired, or a result cut short."""

    __module__ = "efpce"


def announce(notices: Iterable[str]) -> None:
    """Warns of each notice, at the line that called into the package."""
    for notice in notices:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(notice, Notice, stacklevel=level)
