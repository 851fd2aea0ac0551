"""Solving, verifying and using devices."""

import json
import os
import pickle
from fractions import Fraction as F

import pytest
from conftest import ROOT

import efpce
from efpce import Device, Game, InputError, NotReached, Refuted

THREAT = {"door": "leave", "reply": "fight"}


def test_the_best_mediator_of_chicken(chicken):
    best = efpce.solve(chicken, maximize="welfare", time_limit=60)
    assert (best.guarantee, best.payoffs) == ("perfect", (F(21, 4), F(21, 4)))
    assert (best.value, best.bound, best.status) == (F(21, 2), F(21, 2), "optimal")
    assert {row["moves"]: row["probability"] for row in best.outcomes()} == {
        ("wait", "wait"): F(1, 2),
        ("wait", "go"): F(1, 4),
        ("go", "wait"): F(1, 4),
    }
    assert best.outcomes()[0]["Row"] == 6
    best.save("best.json")
    best.proof.save("proof.json")
    verdict = efpce.verify(chicken, "best.json", proof="proof.json")
    assert verdict.guarantee == "perfect" and json.loads(verdict.dumps("json"))["proved"]
    assert efpce.verify(chicken, proof=best.proof).holds


def test_players_are_labels_or_indices_from_zero(chicken):
    for objective in ["Column", 1, "2", [0, 1], (0, F(1, 2))]:
        assert efpce.solve(chicken, concept="efce", maximize=objective).payoffs == (2, 7)


def test_objectives_and_constraints(chicken):
    # The worst correlated equilibrium has the probabilities 0, 2/5, 2/5 and 1/5.
    worst = efpce.solve(chicken, concept="efce", minimize="welfare")
    assert (worst.value, worst.bound, sum(worst.payoffs)) == (F(36, 5),) * 3
    assert efpce.solve(chicken, concept="efce", maximin=True).value == F(21, 4)
    # The frontier runs straight from (21/4, 21/4) to (7, 2).
    capped = efpce.solve(chicken, concept="efce", maximize="Row", at_least={"Column": 4})
    assert capped.value == 7 - F(2, 1) * F(7, 13)
    assert efpce.solve(chicken, at_most={0: 3}).payoffs[0] <= 3


def test_impossible_constraints_come_with_a_proof(chicken):
    with pytest.raises(Refuted, match="No EFCE") as caught:
        efpce.solve(chicken, at_least={0: 6, 1: 6})
    error = pickle.loads(pickle.dumps(caught.value))
    assert json.loads(efpce.verify(chicken, proof=error.proof).dumps("json"))["impossible"]
    richer = Game.from_arrays([[9, 2], [7, 0]], symmetric=True)
    with pytest.raises(Refuted):
        efpce.verify(richer, proof=error.proof)


def test_leaving_can_be_implemented_only_by_an_empty_threat(entry):
    assert efpce.solve(entry, concept="efce", implement={"door": "leave"}).payoffs == (1, 5)
    with pytest.raises(Refuted):
        efpce.solve(entry, implement={"door": "leave"})


def test_perfection_has_a_bound_of_its_own(entry):
    best = efpce.solve(entry, maximize="welfare")
    assert (best.value, best.bound, best.perfect_bound) == (4, 6, 4)


def test_reduced_plans_are_filled_in_only_if_asked():
    plan = {"I": "a", "J": "c", "X": "m", "Y": "p"}
    assert Device("gen:figure1", plan, reduced=True).outcomes()["probability"] == (1,)
    with pytest.raises(InputError, match="no advice for infoset K"):
        Device("gen:figure1", plan)


def test_verify_finds_the_strongest_guarantee_or_the_deviation(entry):
    verdict = efpce.verify(entry, THREAT)
    assert verdict.guarantee == verdict.device.guarantee == "efce"
    assert "Why not perfect" in str(verdict)
    with pytest.raises(Refuted, match="Incumbent") as caught:
        efpce.verify(entry, THREAT, concept="efpce")
    found = caught.value.verdict.deviation
    assert (found.infoset.label, found.advised, found.better) == ("reply", "fight", "share")
    assert found.gain == 2 and caught.value.verdict.device is None


def test_an_answer_promises_nothing_in_another_game(chicken):
    best = efpce.solve(chicken, maximize="welfare")
    dilemma = Game.from_arrays([[3, 0], [4, 1]], symmetric=True)
    with pytest.raises(Refuted):
        efpce.verify(dilemma, best)
    moved = Device(dilemma, best)
    assert not hasattr(moved, "guarantee") and moved.payoffs == (F(5, 2), F(5, 2))
    with pytest.warns(efpce.Notice, match="refuted"):
        moved.report()
    with pytest.raises(InputError, match="another game"):
        efpce.gap("gen:kuhn", best)


def test_the_ways_to_write_a_device(chicken):
    row, column = chicken.infosets
    mixed = Device(chicken, {"Row": {"wait": "2/3", "go": 1 / 3}, 1: [F(2, 3), F(1, 3)]})
    assert mixed.components == [(1, {row: (F(2, 3), F(1, 3)), column: (F(2, 3), F(1, 3))})]
    assert mixed.payoffs == (F(14, 3), F(14, 3))
    light = Device(chicken, [(3, {row: 0, column: 1}), (1, {"1:1": "go", "Column": {0: 1}})])
    assert light.payoffs == (F(13, 4), F(23, 4))
    assert Device(chicken, light.components).components == light.components
    assert Device(chicken, [mixed, mixed, light]).advice()["weight"][0] == F(2, 3)


@pytest.mark.parametrize(
    ("device", "message"),
    [
        ({"door": "leave"}, "no advice for infoset reply"),
        ({"door": "laeve", "reply": 0}, 'did you mean "leave"'),
        ({"door": [0.5, 0.2], "reply": 0}, "sum to 7/10"),
        ({"door": [float("nan"), 1], "reply": 0}, "nan"),
        ([], "weight above 0"),
        ([(-1, THREAT), (2, THREAT)], "entry 0: the weight -1 is negative"),
        ([(1, THREAT), THREAT], "entry 1: either every"),
        ([3], "no profile"),
        (3, "no device"),
    ],
)
def test_bad_devices_get_a_clear_error(entry, device, message):
    with pytest.raises(InputError, match=message):
        Device(entry, device)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"concept": "fair"}, "`concept` is one of .*efpce"),
        ({"concept": "nash"}, "equilibria lists"),
        ({"method": "magic"}, "`method` is one of auto"),
        ({"backend": "gurobi"}, "`backend` is one of"),
        ({"tolerance": 0.1}, "`tolerance` needs"),
        ({"minimize": [1, 2, 3]}, "^`minimize`"),
        ({"minimize": "Nobody"}, "^`minimize`"),
        ({"maximize": 0, "minimize": 1}, "objective of its own"),
        ({"maximize": 2}, "from 0 to 1"),
        ({"minimize": 0, "epsilon": 0.1}, "^`minimize` compares"),
        ({"require": "limit"}, "`require` is one of perfect"),
        ({"at_least": [1, 2]}, "a dict"),
        ({"require": "perfect", "concept": "efce"}, "cannot be met"),
        ({"time_limit": 0}, "above 0"),
        ({"time_limit": float("nan")}, "nan"),
        ({"threads": 0}, "from 1 to 1024"),
        ({"trembles": {"default": "1"}}, "does not vanish"),
    ],
)
def test_bad_keywords_get_a_clear_error(chicken, keywords, message):
    with pytest.raises(InputError, match=message):
        efpce.solve(chicken, **keywords)


def test_a_misspelt_keyword_is_refused(chicken):
    with pytest.raises(TypeError, match="maximise"):
        efpce.solve(chicken, maximise="welfare")


def test_less_than_was_required_is_not_reached_but_kept():
    path = ROOT / "fixtures/games/fitted_trembles.efg"
    with pytest.raises(NotReached, match="no perfect device") as caught:
        efpce.solve(path, method="columns", trembles={"default": "eps"}, require="perfect")
    kept = pickle.loads(pickle.dumps(caught.value)).device
    assert efpce.verify(path, kept).guarantee == kept.guarantee == "limit"


def test_gaps_of_the_empty_threat(entry):
    assert efpce.gap(entry, THREAT, concept="efce").gain == 0
    measured = efpce.gap(entry, THREAT)
    assert (measured.gain, measured.epsilon, measured.exact) == (2, F(1, 100), True)
    assert measured.gains == (0, 2) and measured.deviations[1].better == "share"


def test_a_curve_follows_a_round_of_best_replies():
    pennies = Game.from_arrays([[1, -1], [-1, 1]], zero_sum=True)
    round_ = [{0: 0, 1: 0}, {0: 0, 1: 1}, {0: 1, 1: 1}, {0: 1, 1: 0}]
    curve = efpce.gap_curve(pennies, iter(round_), concept="efce")
    assert curve.columns == ("iterates", "gain", "Row", "Column")
    assert curve["iterates"] == (1, 2, 3, 4)
    for found, exact in zip(curve["gain"], [2, 1, F(2, 3), 0], strict=True):
        assert 0 <= found - exact < 1e-10
    assert len(efpce.gap_curve(pennies, [])) == 0
    with pytest.raises(InputError, match="the first must be above"):
        efpce.gap_curve(pennies, [(0, round_[0])])


def test_approximate_and_perturbed_devices(entry):
    rough = efpce.solve("gen:kuhn", gain=0.01)
    assert rough.guarantee == "approximate" and rough.gain <= F(1, 100)
    perturbed = efpce.solve(entry).perturb("1/50")
    assert (perturbed.guarantee, perturbed.epsilon) == ("perturbed", F(1, 50))
    with pytest.raises(InputError, match="only a perfect"):
        Device(entry, THREAT).perturb(0.01)


def test_explanations_have_the_margins(entry):
    rows = {row["infoset"]: row for row in efpce.solve(entry).explain()}
    assert (rows["reply"]["advice"], rows["reply"]["lead"]) == ("share", 2)
    with pytest.warns(efpce.Notice, match="refuted"):
        table = Device(entry, {"door": "enter", "reply": "fight"}).explain(entry.infosets[1])
    assert table["lead"] == (-2,)


def test_samples_follow_the_device(chicken):
    light = Device(chicken, [{0: "wait", 1: "go"}, {0: "go", 1: "wait"}])
    drawn = light.sample(200, seed=7)
    assert {tuple(row.values()) for row in drawn} == {("wait", "go"), ("go", "wait")}
    assert efpce.verify(chicken, drawn, concept="efce").holds
    plays = light.sample(200, play=True, epsilon=0.2)
    assert {row["Row"] for row in plays if not row["slips"]} == {2, 7}
    assert set(plays["slips"]) == {0, 1, 2}


def test_frontier_and_comparison_of_chicken(chicken):
    corners = [row for row in efpce.frontier(chicken) if row["concept"] == "efce"]
    expected = {(2, 7), (7, 2), (F(21, 4), F(21, 4)), (F(18, 5), F(18, 5))}
    assert {(row["Row"], row["Column"]) for row in corners} == expected
    best = {row["concept"]: row["best"] for row in efpce.compare(chicken)}
    assert best["efpce"] == best["nfcce"] == F(21, 2) and best["unmediated"] == F(28, 3)


def test_linear_programs_are_dumped():
    efpce.solve("gen:figure1", method="columns", backend="native", dump_lp="programs")
    assert "000001.mps" in os.listdir("programs")


def test_everything_pickles(chicken):
    best = efpce.solve(chicken, minimize="Row")
    copy = pickle.loads(pickle.dumps(best))
    assert (copy.game, copy.dumps(), copy.value) == (chicken, best.dumps(), best.value)
    assert copy.proof.dumps() == best.proof.dumps() and str(copy) == str(best)
    results = [best.outcomes(), best.explain(), best.sample(), best.advice(), best.draw()]
    results += [efpce.verify(chicken, best), efpce.gap(chicken, best), efpce.frontier(chicken)]
    for result in results:
        copy = pickle.loads(pickle.dumps(result))
        assert all(copy.dumps(format) == result.dumps(format) for format in result.formats)
