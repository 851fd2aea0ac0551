"""Verifying a device or a proof."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _files
from ._endings import Refuted
from ._game import GameLike, as_game
from ._numbers import Number
from ._profiles import DeviceLike, Reader
from ._request import ask
from ._results import Result
from ._verdict import Verdict, verdict_of
from ._watch import Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack


def verify(
    game: GameLike,
    device: DeviceLike | None = None,
    *,
    concept: str | None = None,
    trembles: _files.Trembles | None = None,
    proof: Result | _files.Source | None = None,
    time_limit: Number | None = None,
    **run: Unpack[Run],
) -> Verdict:
    """Checks all that a device claims, or finds its strongest guarantee if it claims none.

    concept
        Judge whether the device is of this concept, whatever it claims.
    trembles
        Judge it under these trembles: a file, or a dict with the same keys.
    proof
        Check this proof too: of the device's bounds, or a refutation of it; without a device, of
        all that it claims.

    Raises `Refuted`, with the verdict, if the device or the proof does not hold.
    """
    file = None
    if proof is not None:
        file = ("", proof.dumps().encode()) if isinstance(proof, Result) else _files.read(proof)
    settings: dict[str, Any] = {
        "concept": concept,
        "proof": file,
        "trembles": _files.trembles_file(trembles),
    }
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        native = None if device is None else Reader(watch, game, "claimed").device(device)
        formats = ["text", "json"] if device is None else ["text", "json", "proof"]
        outcome = ask(watch, "verify", formats, game=game._core, device=native, **settings)
    verdict = verdict_of(game, outcome, getattr(device, "_sign", None))
    if verdict.holds:
        return verdict
    error = Refuted(f"{verdict.reason}; {game._hint}" if game._hint else verdict.reason)
    error.verdict = verdict
    raise error
