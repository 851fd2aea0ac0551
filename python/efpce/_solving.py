"""Finding a device."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _files, _native
from ._device import Answer, answer
from ._errors import InputError, Interrupted, NotReached, Refuted, announce
from ._game import Game, GameLike, as_game
from ._judging import proof_verdict
from ._numbers import Number, Plain, exact, fraction, items, optional, plain
from ._profiles import DeviceLike, Reader
from ._results import Result
from ._watch import SEARCH_SECONDS, Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack

Aim: TypeAlias = str | int | Sequence[Number]
# A `Mapping` is invariant in its keys, which are players' labels or indices.
Demands: TypeAlias = Mapping[Any, Number]


def engine(
    trembles: _files.Trembles | None, backend: str | None, dump_lp: _files.PathLike | None
) -> _native.Engine:
    """The keywords of every call that solves linear programs."""
    folder = None if dump_lp is None else os.fspath(dump_lp)
    return {"trembles": _files.trembles_file(trembles), "backend": backend, "dump_lp": folder}


def weights(game: Game, aim: Aim, keyword: str, sign: int = 1) -> list[Plain]:
    """The weight of each player's payoff in `aim`, times `sign`."""
    if isinstance(aim, str):
        found = [fraction(text) for text in game._core.objective_weights(aim)]
    elif (listed := items(aim)) is not None:
        found = [exact(weight, f"a weight of `{keyword}`") for weight in listed]
    elif isinstance(aim, bool):
        raise InputError(f"`{keyword}` takes 'welfare', a player or one weight per player")
    else:
        chosen = game._player(aim)  # type: ignore[arg-type]
        found = [Fraction(player == chosen) for player in range(len(game.players))]
    return [plain(sign * weight, keyword) for weight in found]


def _demands(game: Game, given: Demands | None, keyword: str) -> list[tuple[int, Plain]]:
    if given is None:
        return []
    if not isinstance(given, Mapping):
        raise InputError(f"`{keyword}` is a dict from players to payoffs")
    return [(game._player(who), plain(limit, f"`{keyword}`")) for who, limit in given.items()]


def solve(
    game: GameLike,
    *,
    concept: str = "efpce",
    maximize: Aim | None = None,
    minimize: Aim | None = None,
    maximin: bool = False,
    at_least: Demands | None = None,
    at_most: Demands | None = None,
    implement: DeviceLike | None = None,
    tolerance: Number | None = None,
    require: Literal["perfect"] | None = None,
    method: str = "auto",
    conditions: str | None = None,
    epsilon: Number | None = None,
    trembles: _files.Trembles | None = None,
    gain: Number | None = None,
    fallback: bool = False,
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
    tolerance
        How near to come to a supremum; by default a millionth of the payoff range.
    require
        `"perfect"`, to raise `NotReached` if less is earned.
    method
        The route, such as `columns` or `regret`.
    conditions
        `obedience`, or the paper's weaker `trigger`.
    epsilon
        Solve the game perturbed at this ε.
    trembles
        The least probability of each action: a file, or a dict such as `{"default": "eps^2"}`.
    gain
        An `approximate` device will do, if no conditional one-step gain exceeds this.
    fallback
        Give an `approximate` device if the exact routes give up or use most of the time.
    backend, dump_lp
        What proposes the bases of linear programs, and a folder to write each one to.
    time_limit
        In seconds; by default none, or 60 with an aim or a demand. `math.inf` is none.
    threads, verbose, progress
        See `help(efpce)`.

    Raises `Refuted`, with the proof, if no device meets the demands. Raises `NotReached`, with the
    best device so far, if it ends with less than was asked for. A search for the best that ends at
    its time limit returns what it has, with a `Notice`.
    """
    if require not in (None, "perfect"):
        raise InputError(f"`require` can only be 'perfect', not {require!r}")
    if minimize is not None and (maximize is not None or maximin):
        raise InputError("`minimize` is an aim of its own, so it takes no `maximize` or `maximin`")
    aim, keyword, sign = (
        (maximize, "maximize", 1) if minimize is None else (minimize, "minimize", -1)
    )
    is_search = bool(aim is not None or maximin or at_least or at_most or implement is not None)
    with watching(SEARCH_SECONDS if time_limit is None and is_search else time_limit, run) as watch:
        game = as_game(game, watch)
        reader = Reader(watch, game, "played")
        try:
            request: _native.Request = {
                "concept": concept,
                "method": method,
                "conditions": conditions,
                "require_perfect": require is not None,
                "epsilon": optional(epsilon, "`epsilon`"),
                "gain": optional(gain, "`gain`"),
                "fallback": bool(fallback),
                "tolerance": optional(tolerance, "`tolerance`"),
                "maximize": None if aim is None else weights(game, aim, keyword, sign),
                "maximin": bool(maximin),
                "at_least": _demands(game, at_least, "at_least"),
                "at_most": _demands(game, at_most, "at_most"),
                "implement": None if implement is None else reader.device(implement),
            }
            settings = engine(trembles, backend, dump_lp)
            solved, proof = _native.solve(watch, game._core, settings, request)
        except InputError as error:
            # The library knows only `maximize`.
            if str(error).startswith("`maximize`"):
                error.args = (str(error).replace("maximize", keyword, 1),)
            raise
    if solved is None:
        raise KeyboardInterrupt if watch.interrupted else _impossible(game, proof)
    found = answer(
        game,
        solved["device"],
        complete=solved["complete"],
        fingerprinted=solved["fingerprinted"],
        sign=sign,
    )
    if dump_lp is not None and not any(name.endswith(".mps") for name in os.listdir(dump_lp)):
        announce(["the back end got no linear program to dump; `method='columns'` uses it"])
    _end(watch, found, solved, is_search or fallback)
    return found


def _impossible(game: Game, proof: str) -> Refuted:
    with watching() as watch:
        verdict = proof_verdict(watch, game, (None, proof.encode()))
    error = Refuted(verdict.reason)
    error.verdict, error.proof = verdict, Result({"json": proof})
    return error


def _end(watch: _native.Watch, found: Answer, solved: _native.Solved, best_will_do: bool) -> None:
    """Raises unless `found` is what was asked for, as the command would exit 3."""
    stopped = f"{watch.how_far()}; the device is the best so far"
    error: Interrupted | NotReached
    if watch.interrupted:
        error = Interrupted(stopped)
    elif not found.complete and not best_will_do:
        error = NotReached(stopped)
    elif solved["shortfall"] is not None:
        error = NotReached(solved["shortfall"])
    else:
        if solved["fallback"] is not None:
            announce([f"the device is only `approximate`, by `fallback`: {solved['fallback']}"])
        if not found.complete:
            announce([stopped])
        return
    error.device = found
    raise error
