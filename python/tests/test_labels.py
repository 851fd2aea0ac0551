"""Arrays and pandas' labels, as games and as devices; and what is too large."""

import sys
import types
from fractions import Fraction

import pytest
from conftest import ROOT, needs

import efpce
from efpce import Device, Game, InputError, Move, Notice

ACTIONS = ["wait", "go"]


@pytest.fixture
def pandas():
    return needs("pandas")


def test_frames_are_aligned_by_their_labels(chicken, pandas):
    row = pandas.DataFrame([[6, 2], [7, 0]], ACTIONS, ACTIONS)
    assert Game.from_arrays(row, row.T.iloc[::-1, ::-1]) == chicken
    assert Game.from_arrays(row.iloc[:, ::-1], symmetric=True) == chicken
    assert Game.from_arrays(row.iloc[::-1], row.T, actions=[ACTIONS] * 2) == chicken
    assert Game.from_arrays(row, pandas.DataFrame([[6, 7], [2, 0]])) == chicken
    with pytest.warns(Notice, match="read by position"):
        assert Game.from_arrays(row, row.T.set_axis(["a", "b"])) == chicken
    bare = Game.from_arrays(pandas.DataFrame(row.to_numpy()), symmetric=True)
    assert bare.infosets[0].actions == ("1", "2")


def test_a_series_is_read_by_label(chicken, pandas):
    go = pandas.Series({"go": 1.0, "wait": 0.0})
    for part in go, [go], {"choice": go}:
        assert Device(chicken, {"Row": part, "Column": "wait"}).payoffs == (7, 2)
    assert Device(chicken, {chicken.infosets[0]: go, "Column": "wait"}).payoffs == (7, 2)
    assert Device(chicken, (go, pandas.Series([1, 0]))).payoffs == (7, 2)
    with pytest.warns(Notice, match="read by position"):
        assert Device(chicken, {0: go.set_axis(["a", "b"]), 1: "wait"}).payoffs == (6, 6)
    weights = pandas.Series({"Column": 1, "Row": 0})
    assert efpce.solve(chicken, maximize=weights).payoffs == (2, 7)


def test_a_masked_cell_is_refused(chicken):
    numpy = needs("numpy")
    hidden = numpy.ma.array([[1, 0], [0, 0]], mask=[[0, 0], [1, 0]])
    with pytest.raises(InputError, match=r"payoffs\[0\]\[1\]\[0\] is masked"):
        Game.from_arrays(hidden, zero_sum=True)
    with pytest.raises(InputError, match=r"device\[1\]\[0\] is masked"):
        Device(chicken, hidden)
    with pytest.raises(InputError, match="masked"):
        Device(chicken, {"Row": hidden[1], "Column": "go"})


def test_pairs_and_nashpy_are_games(chicken, pandas, monkeypatch):
    pairs = [[(6, 6), (2, 7)], [(7, 2), (0, 0)]]
    assert Game.from_arrays(pairs, actions=[ACTIONS] * 2) == chicken
    assert Game.from_arrays(pandas.DataFrame(pairs, ACTIONS, ACTIONS)) == chicken

    class Theirs:
        payoff_matrices = ([[3, 0], [5, 1]], [[3, 5], [0, 1]])

    monkeypatch.setitem(sys.modules, "nashpy", types.SimpleNamespace(Game=Theirs))
    assert efpce.solve(Theirs()).payoffs == (1, 1)


def test_a_joint_matrix_goes_in_and_comes_back(chicken, pandas):
    best = efpce.solve(chicken, maximize="welfare")
    assert best.to_numpy().tolist() == [[0.5, 0.25], [0.25, 0]]
    frame = best.to_pandas(exact=True)
    assert frame.loc["wait", "go"] == Fraction(1, 4)
    for joint in best.to_numpy(), frame.iloc[::-1], [["1/2", "1/4"], ["1/4", 0]]:
        assert efpce.verify(chicken, joint).device.payoffs == best.payoffs
    mixed = Device(chicken, ([2 / 3, 1 / 3], [2 / 3, 1 / 3]))
    assert mixed.payoffs == (Fraction(14, 3),) * 2
    assert mixed.to_numpy(exact=True)[0, 1] == Fraction(2, 9)
    assert Device(chicken, ([1, 0], [0, 1])).payoffs == (2, 7)
    with pytest.raises(InputError, match="shape"):
        Device(chicken, [[0.5, 0.25, 0.25]])


@pytest.mark.parametrize(
    "asked", [{"minimize": "welfare"}, {"minimize": [2, -1]}, {"maximize": [-1, -1]}]
)
def test_verify_keeps_the_value(chicken, asked):
    found = efpce.solve(chicken, **asked)
    again = efpce.verify(chicken, found).device
    assert found.value and (again.value, again.bound) == (found.value, found.bound)


def test_a_workbook_is_read():
    book = ROOT / "fixtures/inputs/workbook.xlsx"
    assert Game.read(book, sheet=0) == Game.read(book, sheet="Sheet")
    assert Game.read(book).dumps("csv", long=True).endswith('"low","low",3,3\n')


def test_what_is_too_large_is_refused(chicken):
    tree = (0,)
    for _ in range(60):
        tree = Move(0, {"l": tree, "r": tree})
    with pytest.raises(InputError, match="unfolds to more than"):
        Game(["A"], tree)
    with pytest.raises(InputError, match="more than 200,000,000 nodes"):
        Game.from_arrays([[0] * 20_000] * 20_000, zero_sum=True)
    with pytest.raises(InputError, match="at most about"):
        efpce.solve(chicken).sample(10**10)
    with pytest.raises(efpce.NotReached, match="too large for NFCEs"):
        efpce.solve("gen:liars_dice,sides=6", concept="nfce")
