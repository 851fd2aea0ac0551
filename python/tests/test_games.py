"""Games from arrays, trees and files, and the numbers in them."""

import io
import json
import math
import os
import pickle
from decimal import Decimal
from fractions import Fraction as F
from pathlib import Path

import pytest
from conftest import ROOT, needs

import efpce
from efpce import Chance, Device, Game, InputError, Move


def read_as(number):
    return efpce.solve(Game.from_arrays([number])).payoffs[0]


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (7, 7),
        (True, 1),
        (-(2**70), -(2**70)),
        (F(-3, 7), F(-3, 7)),
        (Decimal("2.5E-4"), F(1, 4000)),
        (" -3/4 ", F(-3, 4)),
        (0.1, F(1, 10)),
        (-0.0, 0),
        (1 / 3, F(1, 3)),
        (0.1 + 0.2, F(3, 10)),
        (0.333333, F(333333, 10**6)),
        (math.pi, F("3.141592653589793")),
        (1e300, 10**300),
        ("0.3333333333333333", F(3333333333333333, 10**16)),
        (Decimal("0.3333333333333333"), F(3333333333333333, 10**16)),
        pytest.param(F(7**6000, 3), F(7**6000, 3), id="beyond Python's limit on digits"),
    ],
)
def test_numbers_go_in_by_the_rule_and_come_out_as_fractions(number, expected):
    found = read_as(number)
    assert type(found) is F and found == expected


def test_numpy_and_pandas_numbers_are_read_by_their_own_digits():
    np, pandas = needs("numpy"), needs("pandas")
    expected = Game.from_arrays([["0.1", 2], [3, 4]], zero_sum=True)
    rows = [[0.1, 2], [3, 4]]
    for array in [np.array(rows), np.array(rows, np.float32), pandas.DataFrame(rows)]:
        assert Game.from_arrays(array, zero_sum=True) == expected
    assert read_as(np.uint64(2**64 - 1)) == 2**64 - 1
    assert read_as(np.array(0.5)) == F(1, 2)
    with pytest.raises(InputError, match="nan"):
        read_as(np.float32("nan"))


def test_each_cell_pays_what_the_arrays_say():
    shape = (2, 3, 2)

    def cell(player, a, b, c):
        return 1000 * player + 100 * a + 10 * b + c

    arrays = [
        [[[cell(p, a, b, c) for c in range(2)] for b in range(3)] for a in range(2)]
        for p in range(3)
    ]
    game = Game.from_arrays(*arrays)
    assert tuple(len(infoset.actions) for infoset in game.infosets) == shape
    for profile in [(0, 0, 0), (1, 2, 0), (0, 1, 1), (1, 0, 1)]:
        payoffs = Device(game, dict(enumerate(profile))).payoffs
        assert payoffs == tuple(cell(player, *profile) for player in range(3))


def test_one_matrix_gives_the_other():
    matrix = [[1, "-2/3"], [F(1, 2), 4.5]]
    assert Game.from_arrays(matrix, zero_sum=True) == Game.from_arrays(
        matrix, [[-1, "2/3"], [-0.5, -4.5]]
    )
    assert Game.from_arrays(matrix, symmetric=True) == Game.from_arrays(
        matrix, [[1, 0.5], ["-2/3", 4.5]]
    )


SQUARE = [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("arrays", "keywords", "message"),
    [
        ([SQUARE, [[1, 2], [math.nan, 4]]], {}, r"payoffs\[1\]\[1\]\[0\] is nan"),
        ([[math.inf]], {}, "not a finite number"),
        ([[Decimal("NaN")]], {}, "not a number"),
        ([["1,5"]], {}, r"payoffs\[0\]\[0\] is '1,5'"),
        ([[None]], {}, "None, not a number"),
        ([[1j]], {}, "not a number"),
        ([[[1, 2], [3]], SQUARE], {}, r"ragged: payoffs\[0\]\[1\] has length 1"),
        ([SQUARE, [[1, 2]]], {}, r"shape \(1, 2\), but payoffs\[0\] has \(2, 2\)"),
        ([SQUARE], {}, "an axis for each player"),
        ([[1, 2], [3, 4]], {}, "an axis for each player"),
        ([[[], []], SQUARE], {}, "empty"),
        ([], {}, "an array of payoffs for each player"),
        ([[[1, 2]]], {"symmetric": True}, "square"),
        ([SQUARE, SQUARE], {"zero_sum": True}, "one matrix"),
        ([SQUARE], {"zero_sum": True, "symmetric": True}, "do not go together"),
        ([SQUARE, SQUARE], {"players": ["A"]}, "1 labels"),
        ([SQUARE, SQUARE], {"actions": [["a"], ["b", "c"]]}, r"\(1, 2\) labels"),
        ([SQUARE, SQUARE], {"actions": ["ab", "cd"]}, "list of labels"),
    ],
)
def test_bad_arrays_get_a_clear_error(arrays, keywords, message):
    with pytest.raises(InputError, match=message):
        Game.from_arrays(*arrays, **keywords)


def test_a_tree_with_hidden_information():
    # One-card poker: Ann bluffs with a third of her jacks, and expects 1/3.
    def hand(card, showdown):
        bob = Move("Bob", {"call": (showdown, -showdown), "fold": (1, -1)}, infoset="raised")
        return Move(0, {"raise": bob, "fold": (-1, 1)}, infoset=card)

    deal = Chance({"king": (0.5, hand("king", 2)), "jack": ("1/2", hand("jack", -2))})
    game = Game(["Ann", "Bob"], deal, title="Bluff")
    assert (game.title, game.players, game.nodes) == ("Bluff", ("Ann", "Bob"), 11)
    assert [(at.player, at.index, at.label) for at in game.infosets] == [
        (0, 0, "king"),
        (1, 0, "raised"),
        (0, 1, "jack"),
    ]
    assert efpce.solve(game).payoffs == (F(1, 3), F(-1, 3))


def test_a_tree_may_be_deep_and_share_its_subtrees():
    tree, stop = (1,), (0,)
    for _ in range(5000):
        tree = Move(0, {"stop": stop, "go": tree})
    game = Game(["Walker"], tree)
    assert game.nodes == 10_001 and pickle.loads(pickle.dumps(game)) == game


def test_rounded_odds_are_repaired_aloud_and_float_noise_quietly():
    with pytest.warns(efpce.Notice, match="nearly 1") as notices:
        thirds = Game(["A"], Chance({n: (0.333, (n,)) for n in range(3)}))
    assert efpce.solve(thirds).payoffs == (1,) and notices[0].filename == __file__
    weights = [math.exp(-n) / sum(math.exp(-k) for k in range(7)) for n in range(7)]
    assert efpce.solve(Game(["A"], Chance({p: (p, (1,)) for p in weights}))).payoffs == (1,)


def looping():
    actions = {}
    actions["again"] = Move(0, actions)
    return actions["again"]


def forgetful():
    second = Move(0, {"x": (0, 0)}, infoset="J")
    return Move(0, {"l": second, "r": second})


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        (Move("A", {"l": (1, 2), "r": (1,)}), r"after \['r'\]: 2 payoffs expected, 1 found"),
        (Move("C", {"l": (1, 2)}), "at the root: 'C' is not"),
        (Move(2, {"l": (1, 2)}), "from 0 to 1"),
        (Move(0, {}), "at least one action"),
        (Move(0, [(1, 2)]), "a dict"),
        (Move(0, {"l": 3}), "no Move"),
        (Chance({"l": (0.5, (1, 2))}), "sum to 1/2"),
        (Chance({"l": 1}), "a pair"),
        (Move(0, {n: Move(1, {n: (0, 0)}, infoset="J") for n in "ab"}), "but elsewhere"),
        (forgetful(), "perfect recall"),
        (looping(), "contains itself"),
    ],
)
def test_bad_trees_get_a_clear_error(tree, message):
    with pytest.raises(InputError, match=message):
        Game(["A", "B"], tree)


def test_a_game_comes_back_from_its_files(chicken):
    for name in ["game.efg", "game.nfg", "game.ron", "game.csv"]:
        chicken.save(name)
        assert Game.read(Path(name)) == chicken
    assert Game.read(io.StringIO(chicken.dumps("ron"))) == chicken
    assert Game.read(io.BytesIO(b"6,2\n7,0"), symmetric=True).nodes == 7
    assert sorted(os.listdir()) == ["game.csv", "game.efg", "game.nfg", "game.ron"]


def test_every_fixture_survives_pickling():
    games = [Game.generate(family) for family in dict.fromkeys(Game.families()["family"])]
    games += map(Game.read, (ROOT / "fixtures/generated").iterdir())
    games.append(Game(['a"\\\r\n', ""], Move(0, {"\x00é": (F(1, 3), "0.3333333333333333")})))
    assert len(games) > 25
    for game in games:
        copy = pickle.loads(pickle.dumps(game))
        assert copy == game and hash(copy) == hash(game)


def test_files_that_fail_are_named_and_nothing_is_lost(entry):
    Path("torn.efg").write_text('EFG 2 R "" { "A" }\nt "" 1 "" { 1 2 }')
    with pytest.raises(InputError, match=r"torn\.efg:2:\d+: 1 payoff"):
        efpce.solve("torn.efg")
    with pytest.raises(InputError, match="cannot read absent.efg"):
        efpce.solve("absent.efg")
    with pytest.raises(InputError, match="gen:kuhn"):
        efpce.solve("kuhn")
    with pytest.raises(InputError, match="cannot write"):
        entry.save("absent/game.efg")
    with pytest.raises(InputError, match="a game is"):
        efpce.solve([[1, 2], [3, 4]])
    Path("kept.nfg").write_text("kept")
    with pytest.raises(InputError, match="holds a table"):
        entry.save("kept.nfg")
    assert Path("kept.nfg").read_text() == "kept"


def test_generated_games_take_keywords():
    assert Game.generate("kuhn", players=3).nodes == 617
    assert Game.generate("leduc", suits=False) == Game.generate("leduc", suits="no")
    assert json.loads(Game.generate("kuhn").info().dumps("json"))["leaves"] == 30
    with pytest.raises(InputError, match="player"):
        Game.generate("kuhn", plyers=3)
