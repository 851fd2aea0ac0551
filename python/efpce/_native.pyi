"""The extension module, from `crates/efpce-python`. It is private."""

from collections.abc import Sequence
from typing import TypeAlias, TypedDict, final, type_check_only

from typing_extensions import Self

__all__ = [
    "MAX_FILE_BYTES",
    "VERSION",
    "Builder",
    "Curve",
    "Device",
    "Game",
    "Watch",
    "answer",
    "compare",
    "exact",
    "explain",
    "extend",
    "families",
    "frontier",
    "gap",
    "outcomes",
    "page",
    "perturb",
    "printable",
    "sample",
    "solve",
    "verify",
    "verify_proof",
]

_Number: TypeAlias = int | float | str
_File: TypeAlias = tuple[str | None, bytes]
_Formats: TypeAlias = dict[str, str]

MAX_FILE_BYTES: int
VERSION: str

@type_check_only
class Engine(TypedDict):
    trembles: _File | None
    backend: str | None
    dump_lp: str | None

@type_check_only
class Request(TypedDict):
    concept: str
    method: str
    conditions: str | None
    require_perfect: bool
    epsilon: _Number | None
    gain: _Number | None
    fallback: bool
    tolerance: _Number | None
    maximize: list[_Number] | None
    maximin: bool
    at_least: list[tuple[int, _Number]]
    at_most: list[tuple[int, _Number]]
    implement: Device | None

@type_check_only
class Solved(TypedDict):
    device: Device
    complete: bool
    fingerprinted: bool
    fallback: str | None
    shortfall: str | None

@type_check_only
class Draws(TypedDict):
    count: int
    seed: int
    epsilon: _Number | None
    play: bool

@final
class Watch:
    def __new__(
        cls, seconds: float | None, threads: int, verbose: int, display: object
    ) -> Self: ...
    @property
    def interrupted(self) -> bool: ...
    def tick(self, phase: str) -> None: ...
    def how_far(self) -> str: ...
    def panic(self, message: str) -> None: ...

@final
class Builder:
    def __new__(cls, players: Sequence[str], title: str) -> Self: ...
    @property
    def rounded(self) -> bool: ...
    def infoset(self, player: int, label: str, actions: Sequence[str]) -> int: ...
    def chance_set(self, labels: Sequence[str], odds: Sequence[_Number]) -> int: ...
    def decision(self, infoset: int) -> None: ...
    def chance(self, chance_set: int) -> None: ...
    def leaf(self, payoffs: Sequence[_Number]) -> None: ...
    def finish(self) -> Game: ...

@final
class Game:
    @staticmethod
    def read(
        watch: Watch, file: _File, literal_numbers: bool, zero_sum: bool, symmetric: bool
    ) -> tuple[Game, list[str], str | None]: ...
    @staticmethod
    def generate(watch: Watch, spec: str) -> Game: ...
    @property
    def title(self) -> str: ...
    @property
    def nodes(self) -> int: ...
    def players(self) -> list[str]: ...
    def infosets(self) -> list[tuple[int, int, str, str, list[str]]]: ...
    def fingerprint(self) -> str: ...
    def equals(self, other: Game) -> bool: ...
    def player(self, name: str) -> int: ...
    def objective_weights(self, what: str) -> list[str]: ...
    def write(
        self, watch: Watch, format: str, drop_labels: bool, plain_labels: bool
    ) -> tuple[str, list[str]]: ...
    def info(self, watch: Watch, infosets: bool) -> _Formats: ...
    def draw(self, watch: Watch, device: Device | None, tikz: bool) -> tuple[str, list[str]]: ...

@final
class Device:
    @staticmethod
    def read(watch: Watch, game: Game, file: _File, reading: str) -> tuple[Device, list[str]]: ...
    @staticmethod
    def profile(game: Game, odds: Sequence[Sequence[_Number]]) -> tuple[Device, bool]: ...
    @staticmethod
    def mixture(watch: Watch, game: Game, parts: Sequence[tuple[_Number, Device]]) -> Device: ...
    def unjudged(self) -> Device: ...
    def __len__(self) -> int: ...
    def advises_as(self, other: Device) -> bool: ...
    def components(self) -> list[tuple[str, list[list[tuple[int, str]]]]]: ...
    def payoffs(self, watch: Watch, game: Game) -> list[str]: ...
    def claims(self) -> dict[str, str]: ...
    def write(self, watch: Watch, game: Game) -> str: ...
    def proof(self, watch: Watch, game: Game) -> str | None: ...

@final
class Curve:
    def __new__(
        cls, game: Game, concept: str, epsilon: _Number | None, trembles: _File | None
    ) -> Self: ...
    def extend(
        self, watch: Watch, iterates: Sequence[tuple[_Number, Device]]
    ) -> list[list[str]]: ...

def exact(number: _Number) -> str: ...
def printable(text: str) -> str: ...
def families() -> list[tuple[str, str, list[list[str]]]]: ...
def solve(
    watch: Watch, game: Game, engine: Engine, request: Request
) -> tuple[Solved | None, str]: ...
def frontier(
    watch: Watch, game: Game, engine: Engine, players: tuple[int, int] | None
) -> _Formats: ...
def compare(
    watch: Watch,
    game: Game,
    engine: Engine,
    maximize: Sequence[_Number],
    tolerance: _Number | None,
) -> _Formats: ...
def verify(
    watch: Watch,
    game: Game,
    device: Device,
    concept: str | None,
    trembles: _File | None,
    proof: _File | None,
) -> tuple[_Formats, Device]: ...
def verify_proof(watch: Watch, game: Game, proof: _File) -> _Formats: ...
def gap(
    watch: Watch,
    game: Game,
    device: Device,
    concept: str,
    epsilon: _Number | None,
    trembles: _File | None,
) -> _Formats: ...
def perturb(watch: Watch, game: Game, device: Device, epsilon: _Number) -> Device: ...
def answer(watch: Watch, game: Game, device: Device) -> str: ...
def outcomes(watch: Watch, game: Game, device: Device, given: Sequence[str]) -> _Formats: ...
def explain(
    watch: Watch, game: Game, device: Device, infosets: Sequence[str] | None, trembles: _File | None
) -> tuple[_Formats, str | None]: ...
def page(
    watch: Watch, game: Game, device: Device, seconds: float | None
) -> tuple[str, str | None]: ...
def sample(watch: Watch, game: Game, device: Device, draws: Draws, csv: bool) -> str: ...
def extend(
    watch: Watch, game: Game, device: Device, epsilon: _Number | None, trembles: _File | None
) -> Game: ...
