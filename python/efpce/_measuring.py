"""How far a device, or a learner, is from equilibrium."""

from __future__ import annotations

import itertools
from fractions import Fraction
from typing import TYPE_CHECKING

from . import _files, _native
from ._device import perturbation
from ._game import GameLike, as_game
from ._numbers import Number, fraction
from ._profiles import DeviceLike, Profiles, Reader, Reading
from ._request import ask, request
from ._results import Result, Table, text_first
from ._verdict import Deviation, deviation
from ._watch import Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A curve holds iterates with about this many lotteries in all before it measures them.
_BATCH = 20_000


class Gap(Result):
    """What deviating gains, in `text` and `json`."""

    gain: Fraction
    """The largest gain of any player."""
    gains: tuple[Fraction, ...]
    """The largest gain of each."""
    deviations: tuple[Deviation | None, ...]
    """For each player, the deviation that adds most to their gain."""
    exact: bool
    """If not, the gains are close upper bounds, proved in interval arithmetic."""
    epsilon: Fraction | None
    """The ε of the trembles; None if nobody trembles."""


def _reading(concept: str, epsilon: Number | None) -> Reading:
    """Reduced plans will do only where nobody trembles."""
    return "rounded" if concept == "efpce" or epsilon is not None else "reduced"


def gap(
    game: GameLike,
    device: DeviceLike,
    *,
    concept: str = "efpce",
    epsilon: Number | None = None,
    trembles: _files.Trembles | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Gap:
    """Measures a device, a policy, or a list of policies with or without weights.

    concept
        `efpce` measures one-step deviations under trembles, given that the infoset is reached.
        `efce` measures trigger agents: the EFCE gap of papers on learning. `efcce`, `nfcce` and
        `nfce` measure their own deviators.
    epsilon
        The ε of the trembles. For `efpce` it is by default the device's, else 1/100 or less.
    trembles
        A file, or a dict with the same keys; by default the device's, else ε for every action.
    """
    settings = perturbation(epsilon, trembles)
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        native = Reader(watch, game, _reading(concept, epsilon)).device(device)
        outcome = ask(
            watch,
            "gap",
            ["text", "json"],
            game=game._core,
            device=native,
            concept=concept,
            **settings,
        )
    measured = Gap(text_first(outcome["documents"]))
    found = measured._json()
    measured.gain, measured.exact = fraction(found["gain"]), found["exact"]
    measured.gains = tuple(fraction(own["gain"]) for own in found["players"])
    measured.deviations = tuple(deviation(game, own["worst"]) for own in found["players"])
    measured.epsilon = found["epsilon"] and fraction(found["epsilon"])
    return measured


def gap_curve(
    game: GameLike,
    iterates: Profiles,
    *,
    concept: str = "efpce",
    epsilon: Number | None = None,
    trembles: _files.Trembles | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Table:
    """The `gap` of every prefix of a learner's iterates, in one pass.

    The iterates are profiles or `(weight, profile)`. Each is read before the next is asked for, so
    a generator may yield a solver's current policy, which changes. The keywords are those of `gap`.

    The columns are `iterates`, `gain`, and each player's gain. Gains are upper bounds of twelve
    digits, proved in interval arithmetic.
    """
    settings = perturbation(epsilon, trembles)
    rows: list[tuple[int | Fraction, ...]] = []
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        curve = _native.Curve(game._core, request(concept=concept, **settings))
        weighted = Reader(watch, game, _reading(concept, epsilon)).weighted(iterates)
        size = 1 + _BATCH // (1 + len(game.infosets))
        while batch := list(itertools.islice(weighted, size)):
            for texts in curve.extend(watch, batch):
                gains = [fraction(text) for text in texts]
                rows.append((len(rows) + 1, max(gains), *gains))
    return Table(["iterates", "gain", *game.players], rows)
