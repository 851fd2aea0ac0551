"""Equilibria without a mediator: where a profile stands among the concepts, and listing them."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._device import Device
from ._endings import in_full
from ._game import Game, GameLike, as_game
from ._infoset import Infoset
from ._numbers import Number, fraction, plain
from ._profiles import DeviceLike, Reader
from ._request import ask, search
from ._results import Table
from ._watch import Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Equilibria(Table):
    """A row for each outcome that a concept supports."""

    complete: bool
    """Whether it is proved that no outcome is missing."""


def _file(device: Any) -> io.StringIO:
    return io.StringIO(json.dumps(device))


def _beliefs(game: Game, found: Any) -> dict[Infoset, tuple[Fraction, ...]] | None:
    if found is None:
        return None
    pairs = zip(game._infosets_of, found, strict=True)
    return {
        at: tuple(map(fraction, own))
        for infosets, beliefs in pairs
        for at, own in zip(infosets, beliefs, strict=True)
    }


def classify(
    game: GameLike,
    device: DeviceLike,
    *,
    beliefs: Mapping[str, Iterable[Number]] | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Table:
    """Judges a device by every concept, from `nash` to `perfect`, and from `efpce` to `nfcce`.

    `beliefs` gives, by the name of an infoset, a probability for each of its nodes. It is then that
    assessment which must be `weak-perfect-bayesian` or `sequential`.

    The columns are `concept`, `verdict`, `because` (the concept that decides it), `reason` and
    `beliefs`. The formats are `text`, `json` and `csv`.
    """
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        if beliefs is not None:
            given = {at: [plain(p, "a belief") for p in own] for at, own in beliefs.items()}
            device = _file(json.loads(Device(game, device).dumps()) | {"beliefs": given})
        native = Reader(watch, game, "claimed").device(device)
        outcome = ask(watch, "classify", ["text", "json"], game=game._core, device=native)
    rows = (
        (name, own["verdict"], own["because"], own["reason"], _beliefs(game, own["beliefs"]))
        for name, own in json.loads(outcome["documents"]["json"])["concepts"].items()
    )
    return Table(["concept", "verdict", "because", "reason", "beliefs"], rows, outcome["documents"])


def equilibria(
    game: GameLike,
    *,
    concept: str = "nash",
    pure: bool = False,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Equilibria:
    """The equilibria of a concept by outcome: the pure ones, and for two players all extreme ones.

    `concept` is `nash`, `subgame-perfect`, `weak-perfect-bayesian`, `sequential`, `quasi-perfect`
    or `perfect`. At the time limit, by default 60 seconds, it raises `NotReached` with the table.

    The columns are `payoffs`, `outcome` (each play's probability, by its moves), `device` and
    `beliefs`. The formats are `text`, `json`, `csv` and `latex`.
    """
    with watching(time_limit, run) as watch:
        game, formats = as_game(game, watch), ["text", "json", "csv", "latex"]
        settings = {"game": game._core, "concept": concept, "pure": bool(pure)}
        outcome = search(watch, "equilibria", formats, **settings)
    found = json.loads(outcome["documents"]["json"])
    rows = (
        (
            tuple(map(fraction, own["payoffs"])),
            {tuple(play["moves"]): fraction(play["probability"]) for play in own["outcome"]},
            Device(game, _file(own["device"])),
            _beliefs(game, own["beliefs"]),
        )
        for own in found["equilibria"]
    )
    table = Equilibria(["payoffs", "outcome", "device", "beliefs"], rows, outcome["documents"])
    table.complete = found["complete"]
    return in_full(outcome, table)
