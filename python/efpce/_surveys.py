"""What mediators can reach: the frontier of two players' payoffs, and the concepts side by side."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _files, _html
from ._endings import in_full
from ._errors import InputError, announce
from ._game import GameLike, as_game
from ._numbers import Number, fraction, items, optional
from ._request import search
from ._results import Table
from ._solving import Objective, objective
from ._watch import Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Frontier(Table):
    """A notebook shows its polygons above its corners."""

    def _repr_html_(self) -> str:
        return _html.picture(self.dumps("svg"), "The payoff polygons") + super()._repr_html_()


def _engine(
    informed: bool,
    trembles: _files.Trembles | None,
    backend: str | None,
    dump_lp: _files.PathLike | None,
) -> dict[str, Any]:
    file, folder = _files.trembles_file(trembles), _files.folder(dump_lp)
    return {"informed": bool(informed), "trembles": file, "backend": backend, "dump_lp": folder}


def frontier(
    game: GameLike,
    *,
    players: Sequence[int | str] | None = None,
    informed: bool = False,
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
    runs anticlockwise. The formats are `text`, `json`, `csv`, `svg` and, for TikZ, `tex`. All but
    `csv` also have the convex hull of the EFPCEs' payoffs.
    """
    with watching(time_limit, run) as watch:
        game, pair = as_game(game, watch), None
        if players is not None:
            if len(items(players) or ()) != 2:
                raise InputError("`players` is a list of two players")
            pair = [game._player(players[0]), game._player(players[1])]
        settings = _engine(informed, trembles, backend, dump_lp)
        settings |= {"game": game._core, "players": pair}
        outcome = search(watch, "frontier", ["text", "json", "svg", "tex"], **settings)
    found = json.loads(outcome["documents"]["json"])
    rows = (
        (concept, *map(fraction, corner["payoffs"]), corner["proved"])
        for concept in ("efce", "limit")
        for corner in found[concept]["corners"]
    )
    columns = ["concept", *(game.players[player] for player in found["players"]), "proved"]
    return in_full(outcome, _Frontier(columns, rows, outcome["documents"]))


def _end(extreme: Any) -> tuple[Any, ...]:
    if extreme is None:
        return None, None, False
    return fraction(extreme["value"]), fraction(extreme["bound"]), extreme["proved"]


def compare(
    game: GameLike,
    *,
    maximize: Objective = "welfare",
    informed: bool = False,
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
    formats are `text`, `json`, `csv` and `latex`. With `informed`, rows for a blind mediator and for
    full disclosure follow, such as `blind-efpce` and `disclosed-unmediated`.
    """
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        settings = _engine(informed, trembles, backend, dump_lp)
        settings["maximize"] = objective(game, maximize, "maximize")
        settings["tolerance"] = optional(tolerance, "`tolerance`")
        outcome = search(
            watch, "compare", ["text", "json", "csv", "latex"], game=game._core, **settings
        )
    found = json.loads(outcome["documents"]["json"])
    rows = ((own["concept"], *_end(own["worst"]), *_end(own["best"])) for own in found["spans"])
    ends = [end + part for end in ("worst", "best") for part in ("", "_bound", "_proved")]
    table = in_full(outcome, Table(["concept", *ends], rows, outcome["documents"]))
    announce(outcome["notes"])
    return table
