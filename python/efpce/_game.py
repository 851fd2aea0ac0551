"""Games, from wherever they come."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from . import _arrays, _files, _gambit, _html, _native, _openspiel, _trees
from ._errors import InputError
from ._infoset import Infoset
from ._numbers import Number, fraction, whole
from ._request import ask, game_of
from ._results import Result, Table, text_first
from ._watch import Run, watching

if TYPE_CHECKING:
    import pygambit
    import pyspiel
    from typing_extensions import Unpack

GameLike: TypeAlias = "Game | _files.Source | pygambit.Game | pyspiel.Game"

# A notebook shows the tree of a game with at most this many nodes.
_NODES_DRAWN = 150


class Game:
    """A finite game in extensive form, with perfect recall. It never changes.

    >>> from efpce import Game, Move
    >>> reply = Move("Incumbent", {"fight": (0, 0), "share": (2, 2)})
    >>> Game(["Entrant", "Incumbent"], Move("Entrant", {"leave": (1, 5), "enter": reply}))
    <efpce.Game: 2 players, 5 nodes>
    """

    _core: _native.Game
    _origin: _openspiel.Origin | None = None
    _pygambit: pygambit.Game | None = None
    # What to add if a device of this game is refuted.
    _hint: str | None = None

    def __init__(self, players: Iterable[str], tree: _trees.Tree, *, title: str = "") -> None:
        """The game of a tree of `Move` and `Chance`, whose leaves have a payoff per player."""
        self._core = _trees.from_tree(_trees.labels(players, "`players`"), tree, title)

    @staticmethod
    def read(
        source: _files.Source,
        *,
        literal_numbers: bool = False,
        zero_sum: bool = False,
        symmetric: bool = False,
        layout: str | None = None,
        sheet: str | int | None = None,
    ) -> Game:
        """Reads a path or an open file: .efg, .nfg, .gbt, .ron or a table of payoffs.

        `literal_numbers` takes every decimal as it is written. `zero_sum` and `symmetric` say what
        the column player gets in a table with one number to a cell. `layout` chooses where several
        fit a table: `pairs`, `matrices`, `matrix` or `profiles`. `sheet` is that of a workbook.
        """
        if sheet is not None and not isinstance(sheet, str):
            sheet = f"#{whole(sheet, 'the index of a `sheet`', 0, 2**31) + 1}"
        with watching() as watch:
            return _read(
                watch,
                source,
                literal_numbers=bool(literal_numbers),
                zero_sum=bool(zero_sum),
                symmetric=bool(symmetric),
                layout=layout,
                sheet=sheet,
            )

    @staticmethod
    def generate(family: str, /, **parameters: int | bool | str) -> Game:
        """A built-in game, such as `generate("kuhn", players=3)`. `families` lists them."""
        words = {True: "yes", False: "no"}
        settings = [
            f"{name}={words[value] if isinstance(value, bool) else value}"
            for name, value in parameters.items()
        ]
        with watching() as watch:
            return as_game(",".join([f"gen:{family}", *settings]), watch)

    @staticmethod
    def families() -> Table:
        """The families that `generate` knows, with a row for each and one for each parameter."""
        rows: list[tuple[str | None, ...]] = []
        for family, summary, parameters in _native.families():
            rows.append((family, None, None, None, summary))
            rows.extend((family, *parameter) for parameter in parameters)
        return Table(["family", "parameter", "default", "range", "summary"], rows)

    @staticmethod
    def from_arrays(
        *payoffs: Any,
        players: Iterable[str] | None = None,
        actions: Sequence[Iterable[object]] | None = None,
        title: str = "",
        zero_sum: bool = False,
        symmetric: bool = False,
    ) -> Game:
        """A game in strategic form, from one array per player: nested lists, numpy or pandas.

        Every array has an axis for each player, in the players' order. `actions` has a list of
        labels for each. With `zero_sum` or `symmetric` there is one matrix, the row player's, and
        the column player gets its negative or its transpose. One array whose cells hold all the
        payoffs will do too. DataFrames are aligned by their labels, which name the actions.
        """
        if zero_sum and symmetric:
            raise InputError("`zero_sum` and `symmetric` do not go together")
        return wrapped(_arrays.from_arrays(payoffs, players, actions, title, zero_sum, symmetric))

    @staticmethod
    def from_gambit(game: pygambit.Game) -> Game:
        """A pygambit tree or table, as it is now."""
        if not _gambit.is_game(game):
            raise InputError(f"a pygambit.Game is expected, not {reprlib.repr(game)}")
        with watching() as watch:
            return as_game(game, watch)

    @staticmethod
    def from_openspiel(
        game: pyspiel.Game | str,
        *,
        max_nodes: int = _openspiel.MAX_NODES,
        time_limit: Number | None = None,
        **run: Unpack[Run],
    ) -> Game:
        """The whole tree of an OpenSpiel game, or of the one that `pyspiel.load_game` calls so.

        At a simultaneous node the players move in turn. A game of more than `max_nodes` nodes is
        refused, and at once if random plays show it to be much larger.
        """
        with watching(time_limit, run) as watch:
            return _walk(watch, game, whole(max_nodes, "`max_nodes`", 1, 2**62))

    @property
    def title(self) -> str:
        """The title, which may be blank."""
        return self._core.title

    @cached_property
    def players(self) -> tuple[str, ...]:
        """The players' names."""
        return tuple(self._core.players())

    @property
    def nodes(self) -> int:
        """How many nodes the tree has, leaves included."""
        return self._core.nodes

    @cached_property
    def infosets(self) -> tuple[Infoset, ...]:
        """All players' infosets, in order of first appearance in the tree."""
        ids = self._origin.action_ids if self._origin else None
        return tuple(
            Infoset(
                player=player,
                index=index,
                label=label,
                name=name,
                actions=tuple(actions),
                action_ids=tuple(ids[at] if ids else range(len(actions))),
            )
            for at, (player, index, label, name, actions) in enumerate(self._core.infosets())
        )

    @cached_property
    def states(self) -> tuple[tuple[str, Fraction], ...]:
        """The name and the prior of each state: all that chance does before any player moves."""
        return tuple((name, fraction(prior)) for name, prior, _ in self._core.states())

    def info(self, *, infosets: bool = False) -> Result:
        """The game's size and kind, and if asked its infosets, in `text` and `json`."""
        with watching() as watch:
            outcome = ask(watch, "info", ["text", "json"], game=self._core, infosets=bool(infosets))
        return Result(text_first(outcome["documents"]))

    def draw(self) -> Result:
        """The tree, in `svg` and, for TikZ, `tex`."""
        return drawing(self, None)

    def dumps(
        self,
        format: str = "efg",
        *,
        drop_labels: bool = False,
        plain_labels: bool = False,
        long: bool = False,
        strategic: bool = False,
    ) -> str:
        """The game in `efg`, `nfg`, `ron` or `csv`.

        `drop_labels` writes a table even if labels are lost. `plain_labels` makes them ASCII and
        distinct, as Gambit and OpenSpiel require. `long` writes a `csv` of two players with one row
        to a profile. `strategic` writes the reduced strategic form, which may also be `latex`.
        """
        labels = {
            "drop_labels": bool(drop_labels),
            "plain_labels": bool(plain_labels),
            "long": bool(long),
            "strategic": bool(strategic),
        }
        format = format.lower()
        with watching() as watch:
            return ask(watch, "convert", [format], game=self._core, **labels)["documents"][format]

    def save(
        self,
        path: _files.PathLike,
        format: str | None = None,
        *,
        drop_labels: bool = False,
        plain_labels: bool = False,
        long: bool = False,
        strategic: bool = False,
    ) -> None:
        """Writes what `dumps` gives to a file. The format is by default that of its extension."""
        format = format or _files.extension(path)
        how = {"drop_labels": drop_labels, "plain_labels": plain_labels, "long": long}
        format = "latex" if format == "tex" else format
        _files.write(path, self.dumps(format, strategic=strategic, **how))

    def strategic(self) -> Game:
        """The reduced strategic form. A strategy is named by its moves, with `*` for no move."""
        with watching() as watch:
            return wrapped(game_of(ask(watch, "convert", [], game=self._core, strategic=True)))

    @cached_property
    def _shape(self) -> str:
        return self._core.fingerprint()

    @cached_property
    def _infosets_of(self) -> list[list[Infoset]]:
        by_player: list[list[Infoset]] = [[] for _ in self.players]
        for infoset in self.infosets:
            by_player[infoset.player].append(infoset)
        return by_player

    def _player(self, player: int | str) -> int:
        if isinstance(player, str):
            return self._core.player(player)
        return whole(player, "a player's index", 0, len(self.players) - 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Game) and self._core.equals(other._core)

    def __hash__(self) -> int:
        return hash(self._shape)

    def __getstate__(self) -> dict[str, Any]:
        return {"ron": self.dumps("ron"), "openspiel": self._origin}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with watching() as watch:
            self._core = _read_file(watch, ("", state["ron"].encode()), literal_numbers=True)._core
        self._origin = state["openspiel"]

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        players = f"{len(self.players)} player{'s' * (len(self.players) > 1)}"
        return f"<efpce.Game{title}: {players}, {self.nodes:,} nodes>"

    def _repr_html_(self) -> str:
        return _html.preformatted(str(self.info())) + small_picture(self, None)


class OwnDevice(Protocol):
    """An `efpce.Device`, as far as reading and drawing go."""

    _game: Game
    _core: _native.Device


def wrapped(native: _native.Game) -> Game:
    """The `Game` of one that the extension has made."""
    game = Game.__new__(Game)
    game._core = native
    return game


def as_game(game: GameLike, watch: _native.Watch) -> Game:
    """Whatever stands for a game, as a `Game`."""
    if isinstance(game, Game):
        return game
    if isinstance(game, str) and game.startswith("gen:"):
        return wrapped(game_of(ask(watch, "convert", [], game=game)))
    if _files.is_source(game):
        return _read(watch, game)
    if _openspiel.is_game(game):
        return _walk(watch, game, _openspiel.MAX_NODES)
    if _gambit.is_game(game):
        converted = wrapped(_gambit.read(watch, game))
        converted._pygambit = game
        return converted
    if _arrays.is_nashpy(game):
        return Game.from_arrays(*game.payoff_matrices)  # type: ignore[union-attr]
    kinds = "an efpce.Game, a path, or a game of pygambit, OpenSpiel or nashpy"
    raise InputError(f"a game is {kinds}, not {reprlib.repr(game)}")


def _read(watch: _native.Watch, source: Any, **settings: Any) -> Game:
    is_family = isinstance(source, str) and any(source == one[0] for one in _native.families())
    if is_family and not os.path.exists(source):
        raise InputError(f"there is no file {source}; the built-in game is 'gen:{source}'")
    return _read_file(watch, _files.read(source), **settings)


def _read_file(watch: _native.Watch, file: _files.File, **settings: Any) -> Game:
    outcome = ask(watch, "convert", [], game=file, **settings)
    game = wrapped(game_of(outcome))
    game._hint = outcome["refutation_hint"]
    return game


def _walk(watch: _native.Watch, source: Any, max_nodes: int) -> Game:
    native, origin = _openspiel.walk(watch, source, max_nodes)
    game = wrapped(native)
    game._origin = origin
    return game


def _drawn(game: Game, device: OwnDevice | None, format: str, quiet: bool = False) -> str:
    native = None if device is None else device._core
    with watching() as watch:
        outcome = ask(watch, "draw", [format], quiet, game=game._core, device=native)
    return outcome["documents"][format]


def drawing(game: Game, device: OwnDevice | None) -> Result:
    """The tree, with the advice of `device` if there is one."""
    return Result({format: partial(_drawn, game, device, format) for format in ("svg", "tex")})


def small_picture(game: Game, device: OwnDevice | None) -> str:
    """The HTML of a drawing, unless the game is too large for a notebook's cell."""
    if game.nodes > _NODES_DRAWN:
        return ""
    return _html.picture(_drawn(game, device, "svg", quiet=True), "The game tree")
