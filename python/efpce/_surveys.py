"""What mediators can reach: the frontier of two players' payoffs, and the concepts side by side."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _files, _html, _native
from ._errors import InputError, Interrupted, NotReached, announce
from ._game import GameLike, as_game
from ._numbers import Number, fraction, items, optional
from ._results import Table
from ._solving import Aim, engine, weights
from ._watch import SEARCH_SECONDS, Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Frontier(Table):
    """A notebook shows its polygons above its corners."""

    def _repr_html_(self) -> str:
        return _html.picture(self.dumps("svg"), "The payoff polygons") + super()._repr_html_()


def _whole(watch: _native.Watch, table: Table, complete: bool) -> Table:
    """`table`, unless its search was stopped."""
    if complete and not watch.interrupted:
        return table
    kind = Interrupted if watch.interrupted else NotReached
    error = kind(f"{watch.how_far()}; the table has what was found so far")
    error.table = table
    raise error


def frontier(
    game: GameLike,
    *,
    players: Sequence[int | str] | None = None,
    trembles: _files.Trembles | None = None,
    backend: str | None = None,
    dump_lp: _files.PathLike | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Table:
    """The corners of the payoffs that EFCEs and `limit` devices can give two players.

    `players` picks two of many. The other keywords are those of `solve`, and the time limit is by
    default 60 seconds. At that limit it raises `NotReached`, with the table so far.

    The columns are `concept`, the two payoffs, and whether the corner is `proved`. Each polygon
    runs anticlockwise. The formats are `text`, `json`, `csv`, `svg` and, for TikZ, `tex`.
    """
    with watching(SEARCH_SECONDS if time_limit is None else time_limit, run) as watch:
        game, pair = as_game(game, watch), None
        if players is not None:
            if len(items(players) or ()) != 2:
                raise InputError("`players` is a list of two players")
            pair = game._player(players[0]), game._player(players[1])
        formats = _native.frontier(watch, game._core, engine(trembles, backend, dump_lp), pair)
    found = json.loads(formats["json"])
    rows = (
        (concept, *map(fraction, corner["payoffs"]), corner["proved"])
        for concept in ("efce", "limit")
        for corner in found[concept]["corners"]
    )
    columns = ["concept", *(game.players[player] for player in found["players"]), "proved"]
    return _whole(watch, _Frontier(columns, rows, formats), found["complete"])


def _end(extreme: Any) -> tuple[Any, ...]:
    if extreme is None:
        return None, None, False
    return fraction(extreme["value"]), fraction(extreme["bound"]), extreme["proved"]


def compare(
    game: GameLike,
    *,
    maximize: Aim = "welfare",
    tolerance: Number | None = None,
    trembles: _files.Trembles | None = None,
    backend: str | None = None,
    dump_lp: _files.PathLike | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Table:
    """The worst and the best value without a mediator, and under each concept.

    `maximize` says what is valued. The keywords are those of `solve`. The searches share the time
    limit, by default 60 seconds. If that leaves a value out, it raises `NotReached` with the table.

    The columns are `concept`, `worst`, `worst_bound`, `worst_proved`, and the same for `best`. The
    formats are `text`, `json`, `csv` and `latex`.
    """
    with watching(SEARCH_SECONDS if time_limit is None else time_limit, run) as watch:
        game = as_game(game, watch)
        aim = weights(game, maximize, "maximize"), optional(tolerance, "`tolerance`")
        formats = _native.compare(watch, game._core, engine(trembles, backend, dump_lp), *aim)
    found = json.loads(formats["json"])
    rows = ((own["concept"], *_end(own["worst"]), *_end(own["best"])) for own in found["spans"])
    ends = [end + part for end in ("worst", "best") for part in ("", "_bound", "_proved")]
    table = Table(["concept", *ends], rows, formats)
    _whole(watch, table, found["complete"] or None not in table["worst"] + table["best"])
    if not found["complete"]:
        announce(["some searches ran out of time; a longer `time_limit` could prove more"])
    return table
