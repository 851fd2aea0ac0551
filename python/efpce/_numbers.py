"""Numbers on their way to the extension, and back."""

from __future__ import annotations

import decimal
import math
import numbers
import operator
import reprlib
import sys
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias, TypeGuard

from . import _native
from ._errors import InputError

Number: TypeAlias = int | float | str | Fraction | Decimal | SupportsFloat
Plain: TypeAlias = int | float | str

_SMALL = 2**62
# A fraction is shown as such while both its parts are below this.
_SHORT = 10_000
_SIX_DIGITS = decimal.Context(prec=6, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


def _is_masked(array: object) -> TypeGuard[Any]:
    return "numpy.ma" in sys.modules and isinstance(array, sys.modules["numpy.ma"].MaskedArray)


def plain(number: object, what: str) -> Plain:
    """`number` as the extension takes it: a small int, a finite float or an exact text."""
    if isinstance(number, float):
        if not math.isfinite(number):
            raise InputError(f"{what} is {number}, not a finite number")
        return number
    if type(number) is int and abs(number) < _SMALL:
        return number
    if isinstance(number, numbers.Rational):
        # `str` refuses an int of more than 4,300 digits, and `Decimal` does not.
        return f"{Decimal(int(number.numerator))}/{Decimal(int(number.denominator))}"
    try:
        if isinstance(number, str | Decimal):
            return _native.exact(str(number).strip())
        if isinstance(number, numbers.Real):
            # A narrow float is read by its own shortest digits, and not by those of its double.
            return plain(float(str(number)), "it")
    except ValueError as error:
        raise InputError(f"{what} is {reprlib.repr(number)}: {error}") from None
    if _is_masked(number) and number.shape == () and number.mask:
        raise InputError(f"{what} is masked")
    if getattr(number, "shape", None) == () and hasattr(number, "item"):
        return plain(number.item(), what)
    raise InputError(f"{what} is {reprlib.repr(number)}, not a number")


def optional(number: object, what: str) -> Plain | None:
    """As `plain`, but None stays None."""
    return None if number is None else plain(number, what)


def exact(number: object, what: str) -> Fraction:
    """The fraction that `number` is read as."""
    return fraction(_native.exact(plain(number, what)))


def whole(number: Any, what: str, least: int, most: int) -> int:
    """`number`, if it is an integer within these bounds."""
    if isinstance(number, numbers.Integral) and least <= operator.index(number) <= most:
        return operator.index(number)
    raise InputError(f"{what} is an integer from {least} to {most}, not {reprlib.repr(number)}")


def items(row: Any) -> list[Any] | None:
    """The entries of a list, a tuple or an array; None for anything else."""
    if isinstance(row, list | tuple):
        return list(row)
    if _is_masked(row) and row.ndim and row.mask.any():
        # Its hidden entries stay masked, and are refused where they stand.
        return list(row)
    if hasattr(row, "__array__"):
        array = row.__array__()
        is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
        return None if array.ndim == 0 else list(array) if is_narrow else array.tolist()
    if isinstance(row, str | bytes | Mapping | set | frozenset) or not hasattr(row, "__len__"):
        return None
    return list(row)


def fraction(text: str) -> Fraction:
    """A number from the extension."""
    top, _, bottom = text.partition("/")
    return Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))


def shown(number: Fraction) -> str:
    """A short fraction, or else a decimal that is marked if it is rounded."""
    if abs(number.numerator) < _SHORT and number.denominator < _SHORT:
        return str(number)
    near = _SIX_DIGITS.divide(Decimal(number.numerator), Decimal(number.denominator))
    return f"{'' if near == number else '≈'}{near:g}"
