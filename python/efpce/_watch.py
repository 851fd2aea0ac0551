"""The time limit, the threads and the progress of one call."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypedDict

from . import _html, _native
from ._errors import Fault, InputError
from ._numbers import Number, exact, whole

# The progress line is cut to fit a terminal of 80 columns.
_WIDTH = 79
# A time limit above this is none.
_FOREVER = 10**12


class Run(TypedDict, total=False):
    """The keywords that go with `time_limit`. The package's docstring describes them."""

    threads: int | None
    verbose: int
    progress: bool | Callable[[str], object] | None


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


class Display:
    """Where the progress and the trace of one call go."""

    def __init__(self, wanted: bool | Callable[[str], object] | None) -> None:
        self._wanted = wanted
        self._cell: Any = None
        self._width = 0

    def progress(self, line: str) -> None:
        """Shows `line` in place of the last."""
        if callable(self._wanted):
            self._wanted(line)
        elif self._wanted is False:
            return
        elif _in_notebook():
            bundle = {"text/plain": line, "text/html": _html.preformatted(line)}
            if self._cell:
                self._cell.update(bundle, raw=True)
            else:
                display = sys.modules["IPython.display"].display
                self._cell = display(bundle, raw=True, display_id=True)
        elif self._wanted or (sys.stderr and sys.stderr.isatty()):
            self.trace(line[:_WIDTH])
            self._width = len(line[:_WIDTH])

    def trace(self, text: str) -> None:
        """Writes `text` where the progress line was."""
        blank = f"\r{' ' * self._width}\r" if self._width else ""
        print(blank + text, end="", file=sys.stderr, flush=True)
        self._width = 0

    def clear(self) -> None:
        """Takes the progress line away."""
        if self._cell:
            self._cell.update({"text/plain": "", "text/html": ""}, raw=True)
        if self._width:
            self.trace("")


def _seconds(time_limit: Number | None) -> float | None:
    if time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf):
        return time_limit
    limit = exact(time_limit, "`time_limit`")
    if limit <= 0:
        raise InputError("`time_limit` must be above 0")
    return float(limit) if limit < _FOREVER else math.inf


@contextmanager
def watching(
    time_limit: Number | None = None, run: Mapping[str, Any] | None = None
) -> Iterator[_native.Watch]:
    """Starts the clock for one call from a user."""
    run = run or {}
    for keyword in run:
        if keyword not in Run.__optional_keys__:
            raise TypeError(f"got an unexpected keyword argument {keyword!r}")
    threads = 0 if run.get("threads") is None else whole(run["threads"], "`threads`", 1, 1024)
    verbose = whole(run.get("verbose", 0), "`verbose`", 0, 3)
    display = Display(run.get("progress"))
    try:
        yield _native.Watch(_seconds(time_limit), threads, verbose, display)
    except BaseException as error:
        # A panic on this thread. PyO3 exports no class for it, and `except Exception` misses it.
        if type(error).__name__ == "PanicException":
            raise Fault(f"this is a fault in efpce; please report it: {error}") from None
        raise
    finally:
        display.clear()
