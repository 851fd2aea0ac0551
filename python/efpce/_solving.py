"""Finding a device."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _files, _labels
from ._device import Answer, answer, perturbation, proof_of
from ._endings import Refuted, in_full
from ._errors import InputError, announce
from ._game import Game, GameLike, as_game
from ._numbers import Number, Plain, items, optional, plain
from ._profiles import DeviceLike, Reader
from ._request import search
from ._verdict import verdict_of
from ._watch import Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack

Objective: TypeAlias = str | int | Sequence[Number]
# A `Mapping` is invariant in its keys, which are players' labels or indices.
Constraints: TypeAlias = Mapping[Any, Number]


def objective(game: Game, given: Objective | None, keyword: str) -> str | list[Plain] | None:
    """An objective as a request takes it: in words, or as the weight of each player's payoff."""
    if given is None or isinstance(given, str):
        return given
    if (listed := items(_labels.aligned(given, 0, game.players, f"`{keyword}`"))) is not None:
        return [plain(weight, f"a weight of `{keyword}`") for weight in listed]
    if isinstance(given, bool):
        raise InputError(f"`{keyword}` takes 'welfare', a player or one weight per player")
    chosen = game._player(given)  # type: ignore[arg-type]
    return [int(player == chosen) for player in range(len(game.players))]


def _constraints(game: Game, given: Constraints | None, keyword: str) -> list[tuple[int, Plain]]:
    if given is None:
        return []
    if not isinstance(given, Mapping) and not _labels.is_series(given):
        raise InputError(f"`{keyword}` is a dict from players to payoffs")
    return [(game._player(who), plain(limit, f"`{keyword}`")) for who, limit in given.items()]


def solve(
    game: GameLike,
    *,
    concept: str = "efpce",
    maximize: Objective | None = None,
    minimize: Objective | None = None,
    maximin: bool = False,
    at_least: Constraints | None = None,
    at_most: Constraints | None = None,
    implement: DeviceLike | None = None,
    partial: bool = False,
    informed: bool = False,
    tolerance: Number | None = None,
    require: Literal["perfect"] | None = None,
    method: str = "auto",
    conditions: str | None = None,
    epsilon: Number | None = None,
    trembles: _files.Trembles | None = None,
    gain: Number | None = None,
    fallback: bool = False,
    irrational: bool = False,
    backend: str | None = None,
    dump_lp: _files.PathLike | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Answer:
    """Finds a mediator whose advice everybody obeys, and verifies it.

    concept
        `efpce`, `limit`, `efce`, `efcce`, `nfcce` or `nfce`.
    maximize, minimize
        `"welfare"`, a player, or a list of one weight per player.
    maximin
        Make the least payoff as high as can be.
    at_least, at_most
        Dicts from players to payoffs. They are met exactly.
    implement
        Reach each leaf as often as this device, which need advise only where its own play goes.
    partial
        With `implement`: prescribe only the advice that is given, and leave the rest free.
    informed
        The mediator sees the state, which is all that chance does before any player moves.
    tolerance
        How near to come to a supremum; by default a millionth of the objective's range.
    require
        `"perfect"`, to raise `NotReached` if less is earned.
    method
        Such as `columns` or `regret`.
    conditions
        `obedience`, or the paper's weaker `trigger`.
    epsilon
        Solve the game perturbed at this ε.
    trembles
        The least probability of each action: a file, or a dict such as `{"default": "eps^2"}`.
    gain
        An `approximate` device will do, if no conditional one-step gain exceeds this.
    fallback
        Give an `approximate` device if the exact methods give up or use most of the time.
    irrational
        If the perfect equilibrium that is found is irrational, an `enclosed` device will do.
    backend, dump_lp
        What proposes the bases of linear programs, and a folder to write each one to.
    time_limit
        In seconds; by default 60 with an objective or a constraint, else none, as with `math.inf`.
    threads, verbose, progress
        See `help(efpce)`.

    Raises `Refuted`, with the proof, if no device meets the constraints. Raises `NotReached`, with
    the best device so far, if it ends with less than was asked for. A search for the best that ends
    at its time limit returns what it has, with a `Notice`.
    """
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        reader = Reader(watch, game, "partial" if partial else "played")
        outcome = search(
            watch,
            "solve",
            [],
            game=game._core,
            concept=concept,
            maximize=objective(game, maximize, "maximize"),
            minimize=objective(game, minimize, "minimize"),
            maximin=bool(maximin),
            at_least=_constraints(game, at_least, "at_least"),
            at_most=_constraints(game, at_most, "at_most"),
            implement=None if implement is None else reader.device(implement),
            partial=bool(partial),
            informed=bool(informed),
            tolerance=optional(tolerance, "`tolerance`"),
            require=require,
            method=method,
            conditions=conditions,
            gain=optional(gain, "`gain`"),
            fallback=bool(fallback),
            irrational=bool(irrational),
            backend=backend,
            dump_lp=_files.folder(dump_lp),
            **perturbation(epsilon, trembles),
        )
    if outcome["device"] is not None:
        found = in_full(outcome, answer(game, outcome, 1 if minimize is None else -1))
        announce(outcome["notes"])
        return found
    if outcome["interrupted"]:
        raise KeyboardInterrupt
    verdict = verdict_of(game, outcome)
    error = Refuted(verdict.reason)
    error.verdict, error.proof = verdict, proof_of(game, outcome["documents"]["proof"])
    raise error
