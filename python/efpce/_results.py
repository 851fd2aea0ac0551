"""Results that show themselves, and are saved in the formats of the command."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from . import _files, _html, _native
from ._errors import InputError
from ._numbers import shown

if TYPE_CHECKING:
    import pandas

# Each format's text, or what makes it. The first is the default.
Formats: TypeAlias = Mapping[str, str | Callable[[], str]]

# A longer table shows only this many rows, half from each end.
_ROWS_SHOWN = 30


class Result:
    """A text, a drawing, a page or a proof. It prints, displays in a notebook, and can be saved."""

    def __init__(self, formats: Formats) -> None:
        self._formats = dict(formats)

    @property
    def formats(self) -> tuple[str, ...]:
        """The formats that `dumps` and `save` take, the default first."""
        return tuple(self._formats)

    def dumps(self, format: str | None = None) -> str:
        """The result in one of its `formats`, as the command writes it."""
        format = self.formats[0] if format is None else format
        if format not in self._formats:
            raise InputError(f"`format` is one of {', '.join(self.formats)}, not {format!r}")
        text = self._formats[format]
        if callable(text):
            text = self._formats[format] = text()
        return text

    def save(self, path: _files.PathLike, format: str | None = None) -> None:
        """Writes a file, all at once. The format is by default that of its extension."""
        if format is None:
            format = _files.extension(path)
            other_name = {"txt": "text", "tex": "latex", "htm": "html"}.get(format)
            format = other_name if other_name in self.formats else format
        _files.write(path, self.dumps(format))

    def _json(self) -> Any:
        return json.loads(self.dumps("json"))

    def __str__(self) -> str:
        return self.dumps().rstrip("\n")

    def __repr__(self) -> str:
        if self.formats[0] == "text":
            return str(self)
        return f"<efpce.Result in {', '.join(self.formats)}>"

    def _repr_html_(self) -> str:
        if self.formats[0] == "svg":
            return _html.picture(self.dumps(), "A game tree")
        if self.formats[0] == "html":
            return _html.frame(self.dumps())
        return _html.preformatted(repr(self))


def text_first(formats: Formats) -> Formats:
    """`formats` in a fixed order, with the text as the default."""
    return {
        name: formats[name] for name in sorted(formats, key=lambda name: (name != "text", name))
    }


class Table(Result):
    """Rows of exact numbers and labels.

    `table[0]` is a row, as a dict; `table["probability"]` is a column, as a tuple. Iterating gives
    the rows.
    """

    columns: tuple[str, ...]
    """The columns' names. One that is taken already gets a number, as in `gain (2)`."""

    def __init__(
        self, columns: Iterable[str], rows: Iterable[Iterable[Any]], formats: Formats | None = None
    ) -> None:
        names: dict[str, None] = {}
        for column in columns:
            name, count = column, 1
            while name in names:
                count += 1
                name = f"{column} ({count})"
            names[name] = None
        self.columns = tuple(names)
        self._rows = [tuple(row) for row in rows]
        self._has_own_text = "text" in (formats or {})
        super().__init__(text_first({"text": self._text, "csv": self._csv, **(formats or {})}))

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self._rows)

    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: str) -> tuple[Any, ...]: ...
    def __getitem__(self, key: int | str) -> dict[str, Any] | tuple[Any, ...]:
        if not isinstance(key, str):
            return dict(zip(self.columns, self._rows[key.__index__()], strict=True))
        if key not in self.columns:
            raise KeyError(f"{key!r} is none of the columns {self.columns}")
        column = self.columns.index(key)
        return tuple(row[column] for row in self._rows)

    def to_pandas(self, *, exact: bool = False) -> pandas.DataFrame:
        """A data frame of floats, ready to plot; or, with `exact`, of Fractions."""
        import pandas

        def rounded(cell: Any) -> Any:
            if isinstance(cell, tuple):
                return tuple(map(rounded, cell))
            return float(cell) if isinstance(cell, Fraction) else cell

        rows = self._rows if exact else [rounded(row) for row in self._rows]
        return pandas.DataFrame(rows, columns=list(self.columns))

    def _csv(self) -> str:
        out = io.StringIO()
        rows = [self.columns, *self._rows]
        csv.writer(out, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
        return out.getvalue()

    def _text(self) -> str:
        return _aligned([self.columns, *self._rows])

    def _glimpse(self) -> tuple[list[tuple[Any, ...]], str]:
        """The rows to show, and a caption if they are not all."""
        if len(self) <= _ROWS_SHOWN:
            return self._rows, ""
        half, dots = _ROWS_SHOWN // 2, ("…",) * len(self.columns)
        return [*self._rows[:half], dots, *self._rows[-half:]], f"{len(self):,} rows"

    def __repr__(self) -> str:
        if self._has_own_text:
            return str(self)
        rows, caption = self._glimpse()
        return (_aligned([self.columns, *rows]) + caption).rstrip("\n")

    def _repr_html_(self) -> str:
        rows, caption = self._glimpse()
        return _html.table(self.columns, (map(_cell, row) for row in rows), caption)


def _cell(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_cell, value))
    if isinstance(value, Fraction):
        return shown(value)
    return "" if value is None else _native.printable(str(value))


def _csv_cell(value: Any) -> str:
    if isinstance(value, Fraction):
        return repr(float(value))
    if isinstance(value, int):
        return str(value)
    # A spreadsheet would compute such a text.
    text = _cell(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _aligned(rows: list[tuple[Any, ...]]) -> str:
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)
