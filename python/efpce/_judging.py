"""The verifier's word on a device or a proof."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _files, _native
from ._device import Answer, answer
from ._errors import InputError, Refuted
from ._game import Game, GameLike, Infoset, as_game
from ._numbers import Number, fraction
from ._profiles import DeviceLike, Reader
from ._results import Result, text_first
from ._watch import Run, watching

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, kw_only=True)
class Deviation:
    """A way to gain by disobeying."""

    infoset: Infoset
    """Where, and so who."""
    advised: str
    """The action advised."""
    better: str
    """The action to play instead."""
    gain: Fraction
    """Given that the advice is heard, the gain's leading term is this times ε to the `order`."""
    order: int
    """The power of ε in that term."""


def deviation(game: Game, found: Any) -> Deviation | None:
    """A deviation from the JSON of the command."""
    if found is None:
        return None
    infoset = game._infosets_of[found["player"]][found["infoset"]]
    return Deviation(
        infoset=infoset,
        advised=infoset.actions[found["advised"]],
        better=infoset.actions[found["better"]],
        gain=fraction(found["gain"]),
        order=found["order"],
    )


class Verdict(Result):
    """What the verifier found, in `text` and `json`. The JSON has more, such as `conclusive`."""

    holds: bool
    """Whether the device or the proof holds. `verify` raises `Refuted` if not."""
    guarantee: str | None
    """What the device earns."""
    device: Answer | None
    """The device, with its guarantee and witness."""
    reason: str | None
    """Why it is refuted; why a device without a claim is not `perfect`; or what a proof shows."""
    deviation: Deviation | None
    """The deviation that `reason` speaks of."""


def _verdict(game: Game, formats: dict[str, str], device: _native.Device | None) -> Verdict:
    verdict = Verdict(text_first(formats))
    found = verdict._json()
    verdict.holds, verdict.reason = found["holds"], found["reason"]
    verdict.guarantee, verdict.device = found.get("guarantee"), None
    verdict.deviation = deviation(game, found.get("deviation"))
    if device is not None and verdict.holds:
        verdict.device = answer(game, device, fingerprinted=found["fingerprinted"])
    return verdict


def proof_verdict(watch: _native.Watch, game: Game, proof: _files.File) -> Verdict:
    """The verdict on a proof that comes without a device."""
    return _verdict(game, _native.verify_proof(watch, game._core, proof), None)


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
        Check this proof too: of the device's bounds or, without a device, of all that it claims.

    Raises `Refuted`, with the verdict, if the device or the proof does not hold.
    """
    if trembles is not None and (proof is not None or concept not in (None, "efpce", "limit")):
        raise InputError("`trembles` goes with no `proof`, and with no `concept` without trembles")
    file = None
    if proof is not None:
        file = (None, proof.dumps().encode()) if isinstance(proof, Result) else _files.read(proof)
    with watching(time_limit, run) as watch:
        game = as_game(game, watch)
        if device is not None:
            native = Reader(watch, game, "claimed").device(device)
            bounds = _files.trembles_file(trembles)
            verdict = _verdict(
                game, *_native.verify(watch, game._core, native, concept, bounds, file)
            )
        elif file is None or concept is not None:
            raise InputError("`verify` needs a device, or else a `proof` alone")
        else:
            verdict = proof_verdict(watch, game, file)
    if verdict.holds:
        return verdict
    error = Refuted(f"{verdict.reason}; {game._hint}" if game._hint else verdict.reason)
    error.verdict = verdict
    raise error
