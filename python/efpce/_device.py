"""Devices, and all that is made from one."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from . import _files, _gambit, _html, _matrices, _native, _openspiel, _tables
from ._errors import InputError, announce
from ._game import Game, GameLike, as_game, drawing, small_picture, wrapped
from ._infoset import Infoset
from ._numbers import Number, fraction, optional, plain, shown, whole
from ._profiles import ByState, DeviceLike, Reader, infoset_key
from ._request import ask, game_of
from ._results import Formats, Result, Table
from ._watch import Run, watching

if TYPE_CHECKING:
    import numpy
    import pandas
    import pygambit
    import pyspiel
    from typing_extensions import Unpack


# The most JSON Lines that `sample` holds. Its table takes several times as much.
_SAMPLE_BYTES = 2**28
# The size of so many draws tells that of all.
_TRIAL_DRAWS = 100


class Device:
    """A mediator: it draws a component, then the advice at each infoset from that one's lotteries.

    Nothing is promised of it until `verify` has made it an `Answer`.

    >>> from efpce import Device, Game
    >>> chicken = Game.from_arrays([[6, 2], [7, 0]], symmetric=True, actions=[["wait", "go"]] * 2)
    >>> light = Device(chicken, [{"Row": "wait", "Column": "go"}, {"Row": "go", "Column": "wait"}])
    >>> light.payoffs
    (Fraction(9, 2), Fraction(9, 2))
    """

    _game: Game
    _core: _native.Device
    # Of a device that `solve` made: -1 if it was asked to `minimize`, and else 1.
    _sign: int | None = None

    def __init__(self, game: GameLike, device: DeviceLike, *, reduced: bool = False) -> None:
        """The device of `game` that a file, a profile or a list of profiles stands for.

        A profile is a dict from infosets or players to advice, an OpenSpiel policy, a pygambit
        profile, a vector for each player of a table, a table's joint probabilities, or another
        device. Those of a list are equally likely, unless they come as
        `(weight, profile)`. Advice is an action, or actions' probabilities in a dict or a list.

        With `reduced`, advice may be left out where the player's own advice never leads. The first
        action is filled in, which matters only under trembles.
        """
        with watching() as watch:
            self._game = as_game(game, watch)
            reader = Reader(watch, self._game, "reduced" if reduced else "rounded")
            self._core = reader.device(device).unjudged()
        self._sign = getattr(device, "_sign", None)

    @staticmethod
    def by_state(game: GameLike, profiles: ByState) -> Device:
        """An informed mediator, from a dict with its advice in each state, by name or index.

        That advice is a dict, which may leave out the infosets that the state does not lead to. A
        list of such dicts, or of `(weight, dict)`, correlates the players within the state.

        >>> from efpce import Device
        >>> mixed = {"Judge": {"convict": "3/7", "acquit": "4/7"}}
        >>> signal = {"guilty": {"Judge": "convict"}, "innocent": mixed}
        >>> Device.by_state("gen:persuasion", signal).payoffs
        (Fraction(3, 5), Fraction(7, 10))
        """
        with watching() as watch:
            game = as_game(game, watch)
            return _device(game, Reader(watch, game, "rounded").by_state(profiles))

    @property
    def game(self) -> Game:
        """The game that it advises in."""
        return self._game

    @cached_property
    def payoffs(self) -> tuple[Fraction, ...]:
        """What each player expects if all obey and nobody trembles."""
        with watching() as watch:
            return tuple(map(fraction, self._core.payoffs(watch, self._game._core)))

    @property
    def states(self) -> tuple[int, ...] | None:
        """Each component's state, as an index into the game's; None if the mediator is blind."""
        states = self._core.states(self._game._core)
        return None if states is None else tuple(states)

    @property
    def components(self) -> list[tuple[Fraction, dict[Infoset, tuple[Fraction, ...]]]]:
        """Each component's weight, and its probabilities for the actions of every infoset."""

        def spread(infoset: Infoset, support: list[tuple[int, str]]) -> tuple[Fraction, ...]:
            lottery = [Fraction(0)] * len(infoset.actions)
            for action, probability in support:
                lottery[action] = fraction(probability)
            return tuple(lottery)

        infosets = self._game.infosets
        return [
            (fraction(weight), dict(zip(infosets, map(spread, infosets, advice), strict=True)))
            for weight, advice in self._core.components(self._game._core)
        ]

    def _ask(
        self,
        command: str,
        formats: list[str],
        time_limit: Number | None = None,
        run: Mapping[str, Any] | None = None,
        **settings: Any,
    ) -> _native.Outcome:
        with watching(time_limit, run) as watch:
            outcome = ask(
                watch, command, formats, game=self._game._core, device=self._core, **settings
            )
        if outcome["shortfall"] is not None:
            announce([f"the device is refuted: {outcome['shortfall']}"])
        return outcome

    def advice(self) -> Table:
        """The `components` as a table, with a row for each action that may be advised."""
        return _tables.advice(self._game, self._core)

    def information(self) -> Table:
        """An informed mediator as an information structure, on the path of play.

        A row has a `state`, and an `action` that is advised in it. `probability` is that of both,
        `given_state` that of the action once the state has led to its infoset, and `posterior` that
        of the state to one who hears the advice. The formats are `text`, `json` and `csv`.
        """
        return _tables.information(self._game, self._ask("information", ["json"])["documents"])

    def outcomes(
        self,
        *,
        given: str | Iterable[str] = (),
        time_limit: Number | None = None,
        **run: Unpack[Run],
    ) -> Table:
        """The moves, the probability and the payoffs of each leaf that play reaches.

        `given` conditions on a move, or on several. The formats are `text`, `json`, `csv` and
        `latex`.
        """
        moves = [given] if isinstance(given, str) else list(given)
        outcome = self._ask(
            "outcomes", ["text", "json", "csv", "latex"], time_limit, run, given=moves
        )
        return _tables.outcomes(self._game, outcome["documents"])

    def explain(
        self,
        infoset: str | Infoset | Iterable[str | Infoset] | None = None,
        *,
        trembles: _files.Trembles | None = None,
        time_limit: Number | None = None,
        **run: Unpack[Run],
    ) -> Table:
        """Why each piece of advice is obeyed: the beliefs, the trembles and the margins.

        `infoset` chooses one infoset or several; a name is a label, or `PLAYER:INFOSET`. A refuted
        device is explained too, with a `Notice`. The formats are `text`, `json` and `csv`.
        """
        chosen = [infoset] if isinstance(infoset, str | Infoset) else infoset
        names = None if chosen is None else [infoset_key(one) for one in chosen]
        file = _files.trembles_file(trembles)
        outcome = self._ask(
            "explain", ["text", "json"], time_limit, run, infoset=names, trembles=file
        )
        return _tables.explanation(self._game, outcome["documents"])

    def sample(
        self, count: int = 10, *, seed: int = 0, epsilon: Number | None = None, play: bool = False
    ) -> Table:
        """Draws profiles of advice or, with `play`, plays from the root to a leaf.

        With `epsilon` the players tremble, by the device's trembles. The formats are `text`, `jsonl`
        and `csv`. A table of profiles serves as a device.
        """
        draws = {
            "count": whole(count, "`count`", 0, 2**63),
            "seed": whole(seed, "`seed`", 0, 2**64 - 1),
            "epsilon": optional(epsilon, "`epsilon`"),
            "play": bool(play),
        }
        if count > _TRIAL_DRAWS:
            trial = self._sample({**draws, "count": _TRIAL_DRAWS}, "jsonl")
            if count > (most := _SAMPLE_BYTES * _TRIAL_DRAWS // len(trial)):
                raise InputError(
                    f"`count` is at most about {most:,} here, since the table is held in memory; "
                    "the command `efpce sample` streams any number"
                )
        lines = self._sample(draws, "jsonl")
        formats: Formats = {"jsonl": lines, "csv": partial(self._sample, draws, "csv")}
        drawn = (json.loads(line) for line in lines.split("\n") if line)
        if play:
            return _tables.plays(self._game, drawn, formats)
        informed = self.states is not None
        return _tables.profiles(self._game, drawn, informed, epsilon is not None, formats)

    def _sample(self, draws: dict[str, Any], format: str) -> str:
        return self._ask("sample", [format], **draws)["documents"][format]

    def perturb(
        self,
        epsilon: Number,
        *,
        digits: int | None = None,
        time_limit: Number | None = None,
        **run: Unpack[Run],
    ) -> Answer:
        """The exact `perturbed` device that this one's witness gives at one ε.

        With `digits` it is `approximate`, and gains at most 10 ** -digits of the largest payoff.
        """
        settings = {"epsilon": plain(epsilon, "`epsilon`"), "digits": digits}
        return answer(self._game, self._ask("perturb", [], time_limit, run, **settings))

    def extend(
        self, *, epsilon: Number | None = None, trembles: _files.Trembles | None = None
    ) -> Game:
        """The extended game, in which chance draws the advice and the players hear it.

        With `epsilon`, each choice is followed by a move of chance that trembles.
        """
        return wrapped(game_of(self._ask("extend", [], **perturbation(epsilon, trembles))))

    def draw(self) -> Result:
        """The tree with the advice on it, in `svg` and, for TikZ, `tex`."""
        return drawing(self._game, self)

    def report(self, *, time_limit: Number | None = None, **run: Unpack[Run]) -> Result:
        """One page of `html`, which needs no network: the verdict, the tree and the reasons.

        What is not ready by `time_limit` is left out. A refuted device is shown without its
        claims, with a `Notice`.
        """
        return Result(self._ask("report", ["html"], time_limit, run)["documents"])

    def dumps(self) -> str:
        """The device file, in JSON."""
        with watching() as watch:
            return self._core.write(watch, self._game._core)

    def save(self, path: _files.PathLike) -> None:
        """Writes the device file, all at once."""
        _files.write(path, self.dumps())

    def to_openspiel(
        self, player: int | str | None = None
    ) -> list[tuple[Fraction, pyspiel.TabularPolicy]]:
        """The weight and the policy of each component, for a game that came from OpenSpiel.

        The policies are joint, or those of one `player`. Where players share an information-state
        string, or there are none, no table can hold a joint policy. It is then an object with
        `action_probabilities(state, player)`, as the algorithms of `open_spiel.python` take.
        """
        has_strings = self._origin().has_strings
        if self.states is not None:
            raise InputError("a policy cannot see the state, as this mediator does; use to_bots")
        tables = self._by_string(None if player is None else self._game._player(player))
        return [(weight, _openspiel.policy(own, has_strings)) for weight, own in tables]

    def to_bots(self, *, seed: int | None = None) -> list[pyspiel.Bot]:
        """An OpenSpiel bot for each player. They obey one mediator, who draws anew for each play."""
        has_strings = self._origin().has_strings
        from . import _bots

        components = [(float(weight), own) for weight, own in self._by_string(None)]
        states = self._game._core.states()
        openings = self.states and [states[state][2] for state in self.states]
        mediator = _bots.Mediator(components, openings or None, has_strings, seed)
        return [_bots.Bot(mediator, player) for player in range(len(self._game.players))]

    def _origin(self) -> _openspiel.Origin:
        if self._game._origin is None:
            raise InputError("the game did not come from OpenSpiel; see Game.from_openspiel")
        return self._game._origin

    def _by_string(self, chosen: int | None) -> Iterator[tuple[Fraction, _openspiel.Tables]]:
        for weight, advice in self.components:
            tables = {
                (at.player, at.label): list(zip(at.action_ids, map(float, lottery), strict=True))
                for at, lottery in advice.items()
                if chosen in (None, at.player)
            }
            yield weight, tables

    def to_numpy(self, *, exact: bool = False) -> numpy.ndarray:
        """In a game in strategic form, the probability of each profile, with an axis for each player.

        The entries are floats or, with `exact`, Fractions.
        """
        return _matrices.joint(self._game, self.components, exact)

    def to_pandas(self, *, exact: bool = False) -> pandas.DataFrame:
        """The same with labels: a column for each action of the last player."""
        return _matrices.frame(self._game, self.to_numpy(exact=exact))

    def to_gambit(self) -> pygambit.MixedBehaviorProfile | pygambit.MixedStrategyProfile:
        """A device of one component as an exact behaviour profile.

        If the game came from pygambit, the profile is of that game, and for a table it is a
        strategy profile. Otherwise, and after pickling, its `game` is a new tree.
        """
        if len(self._core) > 1:
            raise InputError(
                f"the device has {len(self._core)} components, and a profile cannot correlate; "
                "convert each of `components` as Device(game, advice).to_gambit()"
            )
        game, advice = self._game, self.components[0][1]
        with watching() as watch:
            if game._pygambit is None:
                theirs = _gambit.rebuilt(watch, game._core)
            else:
                theirs = game._pygambit
                _gambit.check_unchanged(watch, theirs, game._shape)
        return _gambit.profile(theirs, [[advice[at] for at in own] for own in game._infosets_of])

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_core": self.dumps()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        with watching() as watch:
            file = "", state["_core"].encode()
            self._core = _native.Device.read(watch, self._game._core, file, "claimed")[0]

    def _size(self) -> str:
        return f"{len(self._core):,} component{'s' * (len(self._core) > 1)}"

    def __repr__(self) -> str:
        return f"<efpce.Device: {self._size()}>"

    def _repr_html_(self) -> str:
        return self.advice()._repr_html_() + small_picture(self._game, self)


def _device(game: Game, native: _native.Device) -> Device:
    made = Device.__new__(Device)
    made._game, made._core = game, native
    return made


def _in_words(game: Game, proof: str, format: str) -> str:
    with watching() as watch:
        outcome = ask(watch, "verify", [format], game=game._core, proof=("", proof.encode()))
    return outcome["documents"][format]


def proof_of(game: Game, text: str) -> Result:
    """A verified proof of a bound or an impossibility: its file, and the same in words."""
    words = {"text": "appendix", "latex": "latex"}
    return Result(
        {"json": text} | {name: partial(_in_words, game, text, own) for name, own in words.items()}
    )


def perturbation(epsilon: Number | None, trembles: _files.Trembles | None) -> dict[str, Any]:
    """The settings of these two keywords."""
    return {"epsilon": optional(epsilon, "`epsilon`"), "trembles": _files.trembles_file(trembles)}


class Answer(Device):
    """A device whose guarantee has been verified. `solve` and `verify` make one."""

    guarantee: str
    """What it earns, such as `perfect`, `limit`, `approximate` or `efce`."""
    method: str | None
    """The method that found it."""
    epsilon: Fraction | None
    """The ε of a `perturbed` or `approximate` device."""
    gain: Fraction | None
    """For an `approximate` device, a bound on the largest conditional one-step gain."""
    radius: Fraction | None
    """For an `enclosed` device, how far each probability may be from a perfect equilibrium's."""
    value: Fraction | None
    """Its value to the objective. Under `minimize`, lower is better."""
    bound: Fraction | None
    """No device of the concept does better. From `verify` without a proof, it is taken on trust."""
    perfect_bound: Fraction | None
    """A tighter bound for EFPCEs and `limit` devices, under any trembles, where one is known."""
    efpce_bound: Fraction | None
    """A still tighter bound for EFPCEs alone, where one is known."""
    supremum: Fraction | None
    """The exact best value, where EFPCEs come as near to it as one likes and `value` is only near."""
    attained: bool | None
    """Whether a device of the concept has just the best value; None if that is not known."""
    proved: bool | None
    """With an objective: whether the value is proved best for the concept that was asked for."""
    status: str | None
    """With an objective: `optimal`, `optimal-for-trembles` or `feasible`."""
    complete: bool
    """False if the search was stopped, and this is the best that it had."""
    fingerprinted: bool
    """Whether identities were tested at random points, with a chance of error below 2⁻¹⁰⁰."""
    # Kept in a pickle, since the device file lacks the proof that the text tells of.
    _text: str | None = None

    def __init__(self) -> None:
        raise TypeError("an Answer comes from efpce.solve or efpce.verify")

    @cached_property
    def proof(self) -> Result | None:
        """From `solve`, the verified proof of `bound`, in `json`, which `verify` takes.

        In `text` and `latex` it is in words: the constraints that bind, with their multipliers.
        """
        with watching() as watch:
            text = self._core.proof(watch, self._game._core)
        return None if text is None else proof_of(self._game, text)

    @property
    def limit(self) -> Device | None:
        """With a `supremum`, the device that has just that value, and that this one is near."""
        native = self._core.limit()
        return None if native is None else _device(self._game, native)

    def __getstate__(self) -> dict[str, Any]:
        text = None if self.proof is None else str(self)
        return {**super().__getstate__(), "proof": self.proof, "_text": text}

    def __str__(self) -> str:
        return self._text or self._ask("answer", ["text"])["documents"]["text"].rstrip("\n")

    def __repr__(self) -> str:
        payoffs = ", ".join(map(shown, self.payoffs))
        return f"<efpce.Answer: {self.guarantee}, payoffs {payoffs}, {self._size()}>"

    def _repr_html_(self) -> str:
        return _html.preformatted(str(self)) + small_picture(self._game, self)


def answer(game: Game, outcome: _native.Outcome, sign: int | None = None) -> Answer:
    """The `Answer` of a device that the verifier has accepted.

    `sign` is -1 under `minimize`. Where that is unknown, weights that are all negative or 0 show it.
    """
    native = outcome["device"]
    assert native is not None
    made, claims = Answer.__new__(Answer), native.claims()
    if sign is None:
        weights = [fraction(weight) for weight in claims.get("weights", "0").split(",")]
        sign = -1 if min(weights) < 0 and max(weights) <= 0 else 1
    made._sign = sign

    def number(name: str, factor: int = 1) -> Fraction | None:
        return factor * fraction(claims[name]) if name in claims else None

    made._game, made._core = game, native
    made.guarantee, made.method = claims["guarantee"], claims.get("method")
    made.epsilon, made.radius = number("epsilon"), number("radius")
    made.gain = number("gain") if made.guarantee == "approximate" else None
    made.value, made.bound = number("value", sign), number("bound", sign)
    made.perfect_bound = number("perfect_bound", sign)
    made.efpce_bound = number("efpce_bound", sign)
    made.proved = claims["proved"] == "true" if "proved" in claims else None
    made.supremum = number("supremum", sign)
    made.attained = {"true": True, "false": False}.get(claims.get("attained", ""))
    made.status = claims.get("status")
    made.complete, made.fingerprinted = native.complete(), native.fingerprinted()
    if "payoffs" in claims:
        made.payoffs = tuple(map(fraction, claims["payoffs"].split(",")))
    return made
