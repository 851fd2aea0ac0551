"""Whatever stands for a device, read as one."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _files, _gambit, _labels, _matrices, _native, _openspiel
from ._errors import InputError, announce
from ._game import Game, OwnDevice
from ._infoset import Infoset
from ._numbers import Number, Plain, exact, fraction, items, plain, whole
from ._results import Table

if TYPE_CHECKING:
    import pygambit
    import pyspiel


Profile: TypeAlias = (
    "OwnDevice | _files.Source | Table | Mapping[Any, Any] | pyspiel.Policy"
    " | pygambit.MixedBehaviorProfile | pygambit.MixedStrategyProfile"
)
Profiles: TypeAlias = "Iterable[Profile | tuple[Number, Profile]]"
DeviceLike: TypeAlias = "Profile | Profiles | Iterable[Iterable[Any]]"
_Advice: TypeAlias = Mapping[Any, Any]
ByState: TypeAlias = Mapping[Any, _Advice | Sequence[_Advice | tuple[Number, _Advice]]]
# What a device is read for, which decides what is forgiven; see `efpce::formats::Reading`.
Reading: TypeAlias = Literal["claimed", "rounded", "reduced", "played", "partial"]


def infoset_key(key: object) -> str:
    """What device files call an `Infoset`, an index or a label."""
    if isinstance(key, Infoset):
        return f"#{key.player + 1}:#{key.index + 1}"
    return f"#{int(key) + 1}" if isinstance(key, numbers.Integral) else str(key)


class Reader:
    """Reads devices of one game, for one use."""

    def __init__(self, watch: _native.Watch, game: Game, reading: Reading) -> None:
        self.watch, self.game, self.reading = watch, game, reading
        # The pygambit game that was last found to have our tree.
        self._checked: object = None

    def device(self, given: DeviceLike) -> _native.Device:
        """One profile or device, or the mixture of several."""
        single = self._single(given)
        if single is not None:
            return single
        parts, is_partial = list(self.weighted(given)), self.reading == "partial"
        return _native.Device.mixture(self.watch, self.game._core, parts, is_partial)

    def by_state(self, given: ByState) -> _native.Device:
        """The informed mediator who follows these dicts, or lists of them, in each state."""
        if not isinstance(given, Mapping):
            raise InputError(f"a dict from states is expected, not {reprlib.repr(given)}")
        states, components = self.game._core.states(), []
        if not states:
            raise InputError("this game has no state: chance decides nothing before a player moves")
        for key, profiles in given.items():
            _, prior, moves = states[_state_index(self.game, key)]
            pairs = _weighted_dicts(profiles, key)
            total = sum(weight for weight, _ in pairs)
            for weight, profile in pairs:
                probability = fraction(prior) * weight / total
                advice = self._recommend(profile)
                components.append({"state": moves, "probability": probability, "recommend": advice})
        return self._file(_files.in_memory({"components": components}, infoset_key))

    def weighted(self, given: Any) -> Iterator[tuple[Plain, _native.Device]]:
        """Each of several profiles with its weight. One is read before the next is asked for."""
        if not isinstance(given, Iterable) or isinstance(given, str | bytes | Mapping | Table):
            raise InputError(f"{reprlib.repr(given)} is no device and no list of profiles")
        first, all_alike, count, have_weights = None, True, 0, None
        for count, entry in enumerate(given, 1):
            self.watch.tick(f"reading profile {count:,}")
            try:
                is_pair = isinstance(entry, tuple | list) and len(entry) == 2
                has_weight = is_pair and items(entry[0]) is None
                weight, profile = entry if has_weight else (1, entry)
                device = self._single(profile)
                if device is None:
                    raise InputError(f"{reprlib.repr(profile)} is no profile, policy or device")
                if have_weights not in (None, has_weight):
                    raise InputError("either every profile has a weight, or none")
                if has_weight and exact(weight, "the weight") < 0:
                    raise InputError(f"the weight {weight} is negative")
            except InputError as error:
                raise InputError(f"entry {count - 1}: {error}") from None
            first, have_weights = first or device, has_weight
            all_alike = all_alike and _openspiel.is_policy(profile) and device.advises_as(first)
            yield plain(weight, "the weight"), device
        if count > 2 and all_alike and isinstance(given, list | tuple):
            advice = "a solver's current policy changes with it, so copy each or pass a generator"
            announce([f"all {count} policies are the same: {advice}"])

    def _single(self, given: Any) -> _native.Device | None:
        if isinstance(getattr(given, "_core", None), _native.Device):
            if given._game is not self.game and given._game._shape != self.game._shape:
                raise InputError("the device was made for another game")
            return given._core
        if _openspiel.is_policy(given):
            return self._policies([given] * len(self.game.players))
        if isinstance(given, Mapping):
            return self._mapping(given)
        if _matrices.is_array(given):
            return self._file(_files.in_memory(_matrices.document(self.game, given)))
        if _gambit.is_profile(given):
            if given.game is not self._checked:
                _gambit.check_profile(self.watch, given, self.game._shape)
                self._checked = given.game
            advice = [
                [list(map(_as_text, own)) for own in sets] for sets in _gambit.probabilities(given)
            ]
            return self._file(_files.in_memory({"recommend": advice}))
        if isinstance(given, Table) and "jsonl" in given.formats:
            return self._file(("", given.dumps("jsonl").encode()))
        return self._file(_files.read(given)) if _files.is_source(given) else None

    def _file(self, file: _files.File) -> _native.Device:
        # What Python has computed in floats seldom sums to exactly 1, and claims nothing.
        reading = "rounded" if not file[0] and self.reading == "claimed" else self.reading
        device, notices = _native.Device.read(self.watch, self.game._core, file, reading)
        announce(f"{file[0]}: {notice}" if file[0] else notice for notice in notices)
        return device

    def _mapping(self, given: Mapping[Any, Any]) -> _native.Device:
        game = self.game
        if any(map(_openspiel.is_policy, given.values())):
            by_player = {game._player(player): policy for player, policy in given.items()}
            policies = [by_player.get(player) for player in range(len(game.players))]
            if not all(map(_openspiel.is_policy, policies)):
                raise InputError("a dict of policies needs one for every player")
            return self._policies(policies)
        return self._file(_files.in_memory({"recommend": self._recommend(given)}, infoset_key))

    def _recommend(self, given: Mapping[Any, Any]) -> dict[Any, Any]:
        game = self.game
        given = {key: self._by_label(part, key) for key, part in given.items()}
        recommend = dict(given)
        for key, part in given.items():
            is_player = isinstance(key, numbers.Integral) or key in game.players
            if is_player and _is_lottery(part, game._infosets_of[game._player(key)]):
                # In a file, a player's list has an entry for each of their infosets.
                recommend[key] = [part]
        return recommend

    def _by_label(self, part: Any, key: Any, within: list[Infoset] | None = None) -> Any:
        """The `part` of a profile under `key`, with each Series in the order of its actions."""
        game = self.game
        is_player = within is None and (isinstance(key, numbers.Integral) or key in game.players)
        own = game._infosets_of[game._player(key)] if is_player else None
        if _labels.is_series(part):
            named = own or _called(key, within or game.infosets)
            if len(named) == 1:
                return _labels.by_label(part, named[0].actions, f"the lottery at {named[0].name!r}")
            # The reader of files knows every way to name an infoset, and checks the labels.
            return part.to_dict() if _labels.of_axis(part, 0) else part
        if own is None:
            return part
        if isinstance(part, Mapping):
            return {name: self._by_label(entry, name, own) for name, entry in part.items()}
        if isinstance(part, list | tuple) and len(part) == len(own):
            return [self._by_label(entry, at, [at]) for entry, at in zip(part, own, strict=True)]
        return part

    def _policies(self, policies: list[Any]) -> _native.Device:
        game = self.game
        if game._origin is None:
            raise InputError("an OpenSpiel policy needs a game that came from OpenSpiel")
        advice = _openspiel.probabilities(game.infosets, game._origin.states(self.watch), policies)
        if None in advice:
            # The reader of files knows where advice may be left out.
            recommend = dict(zip(game.infosets, advice, strict=True))
            return self._file(_files.in_memory({"recommend": recommend}, infoset_key))
        device, rounded = _native.Device.profile(game._core, [own for own in advice if own])
        if rounded:
            announce(["probabilities that sum to nearly 1 were divided by their sum"])
        return device


def _state_index(game: Game, key: Any) -> int:
    if not isinstance(key, str):
        return whole(key, "a state's index", 0, len(game.states) - 1)
    names = [name for name, _ in game.states]
    if names.count(key) != 1:
        raise InputError(f"{key!r} must name just one of the states {reprlib.repr(names)}")
    return names.index(key)


def _weighted_dicts(given: Any, state: object) -> list[tuple[Fraction, Mapping[Any, Any]]]:
    pairs = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        has_weight = isinstance(entry, list | tuple) and len(entry) == 2
        weight, profile = entry if has_weight else (1, entry)
        if not isinstance(profile, Mapping):
            raise InputError(
                f"in the state {state!r}, {reprlib.repr(profile)} is no dict of advice"
            )
        pairs.append((exact(weight, "the weight"), profile))
    if any(weight < 0 for weight, _ in pairs) or not any(weight for weight, _ in pairs):
        raise InputError(f"in the state {state!r}, the weights are negative, or none is above 0")
    return pairs


def _called(key: object, infosets: Sequence[Infoset]) -> list[Infoset]:
    if isinstance(key, Infoset):
        return [key]
    return [infoset for infoset in infosets if key in (infoset.label, infoset.name)]


def _is_lottery(part: object, infosets: list[Infoset]) -> bool:
    """Whether a player's `part` of a profile has the probabilities at their only infoset."""
    if len(infosets) != 1:
        return False
    if isinstance(part, Mapping):
        return not any(key in part for key in (infosets[0], infosets[0].label, infosets[0].name))
    return len(items(part) or ()) > 1


def _as_text(probability: object) -> str:
    return _native.exact(plain(probability, "a probability"))
