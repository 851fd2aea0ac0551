"""The exceptions that carry no result, and the warning."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of efpce's errors."""

    __module__ = "efpce"


class InputError(Error, ValueError):
    """Bad input or usage, or a file that cannot be read or written. Exit status 2."""

    __module__ = "efpce"


class Fault(Error):
    """A fault in efpce, such as a panic. Exit status 4."""

    __module__ = "efpce"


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
