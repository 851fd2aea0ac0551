"""The exceptions that carry what was found all the same."""

from __future__ import annotations

from typing import TypeVar

from . import _native
from ._device import Answer
from ._errors import Error
from ._results import Result, Table
from ._verdict import Verdict

Found = TypeVar("Found", bound="Answer | Table")


class Refuted(Error):
    """A device or a proof does not hold, or no device meets the constraints. Exit status 1."""

    __module__ = "efpce"
    verdict: Verdict | None = None
    """What the verifier found."""
    proof: Result | None = None
    """From `solve`: the verified proof that no device meets the constraints, as `Answer.proof`."""


class NotReached(Error):
    """The result asked for was not reached, in time or at all. Exit status 3."""

    __module__ = "efpce"
    device: Answer | None = None
    """From `solve`: the best verified device so far, if there is one."""
    table: Table | None = None
    """From `frontier` and `compare`: what was found so far."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, where a search had something to show for itself."""

    __module__ = "efpce"
    device: Answer | None = None
    """From `solve`: the best verified device so far."""
    table: Table | None = None
    """From `frontier` and `compare`: what was found so far."""


def in_full(outcome: _native.Outcome, found: Found) -> Found:
    """What a search has `found`, unless it fell short or was interrupted: the error then has it."""
    error = outcome["shortfall"]
    if outcome["interrupted"]:
        error = Interrupted(str(error or "interrupted; this is the best so far"))
    if error is None:
        return found
    setattr(error, "device" if isinstance(found, Answer) else "table", found)
    raise error
