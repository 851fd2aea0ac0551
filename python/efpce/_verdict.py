"""The verifier's word on a device or a proof."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _native
from ._device import Answer, answer
from ._game import Game
from ._infoset import Infoset
from ._numbers import fraction
from ._results import Result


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
    proof: Result | None
    """If it is shown not to be of a concept, the refutation, in `json`. `verify` takes it."""


def verdict_of(game: Game, outcome: _native.Outcome, sign: int | None = None) -> Verdict:
    """The verdict in an outcome of `verify`, or of a `solve` whose constraints are impossible."""
    verdict = Verdict({format: outcome["documents"][format] for format in ("text", "json")})
    found = verdict._json()
    verdict.holds, verdict.reason = found["holds"], found["reason"]
    verdict.guarantee = found.get("guarantee")
    verdict.deviation = deviation(game, found.get("deviation"))
    verdict.device = None if outcome["device"] is None else answer(game, outcome, sign)
    proof = outcome["documents"].get("proof")
    verdict.proof = None if proof is None else Result({"json": proof})
    return verdict
