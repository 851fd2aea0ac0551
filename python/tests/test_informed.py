"""A mediator who knows the state, the exact supremum, proofs in words, and play prescribed in part."""

import pickle
from fractions import Fraction

import pytest
from conftest import ROOT, needs

import efpce
from efpce import Device, Game, InputError, Refuted

FIXTURES = ROOT / "fixtures/informed"
CONVICT, ACQUIT = {"Judge": "convict"}, {"Judge": "acquit"}


@pytest.fixture
def court():
    return Game.generate("persuasion")


@pytest.fixture
def signal(court):
    return efpce.solve(court, informed=True, maximize="Prosecutor")


def test_the_best_signal_is_that_of_kamenica_and_gentzkow(court, signal):
    assert court.states == (("guilty", Fraction(3, 10)), ("innocent", Fraction(7, 10)))
    assert (signal.value, signal.proved, signal.attained) == (Fraction(3, 5), True, True)
    rows = {(row["state"], row["action"]): row for row in signal.information()}
    assert rows["innocent", "convict"]["given_state"] == Fraction(3, 7)
    assert rows["guilty", "convict"]["posterior"] == Fraction(1, 2)
    assert set(signal.advice()["state"]) == {"guilty", "innocent"}


def test_a_blind_answer_names_the_keyword(court):
    blind = efpce.solve(court, maximize="Prosecutor")
    assert (blind.value, blind.states) == (0, None) and "informed" in str(blind)
    with pytest.raises(InputError, match="blind"):
        blind.information()
    with pytest.raises(InputError, match="needs a state"):
        efpce.solve("gen:empty_threat", informed=True)


def test_states_survive_pickling_sampling_and_mixing(court, signal):
    again = pickle.loads(pickle.dumps(signal))
    assert again.states == signal.states and again.proof.dumps("text") == signal.proof.dumps("text")
    assert ("guilty", "acquit") not in {tuple(row.values()) for row in signal.sample(200)}
    honest = Device.by_state(court, {"guilty": CONVICT, 1: ACQUIT})
    assert Device(court, [signal, honest]).payoffs[0] == Fraction(9, 20)
    assert efpce.gap_curve(court, [signal, honest], concept="efce")["gain"][-1] < 1e-9
    with pytest.raises(InputError):
        Device(court, [signal, CONVICT])


def test_a_signal_by_hand_is_judged(court):
    def convicting(some, others):
        innocent = [(some, CONVICT), (others, ACQUIT)]
        return Device.by_state(court, {"guilty": CONVICT, "innocent": innocent})

    assert efpce.verify(court, convicting(3, 4)).guarantee == "perfect"
    with pytest.raises(Refuted):
        efpce.verify(court, convicting(4, 3))
    for wrong, cause in [
        ({"guilty": CONVICT}, "innocent"),
        ({"guilt": CONVICT}, "just one of the states"),
        ({"guilty": CONVICT, "innocent": "acquit"}, "no dict"),
        ({"guilty": CONVICT, "innocent": []}, "none is above 0"),
    ]:
        with pytest.raises(InputError, match=cause):
            Device.by_state(court, wrong)


def test_the_surveys_take_the_keyword(court):
    rows = efpce.compare(court, informed=True, maximize="Prosecutor")
    best = dict(zip(rows["concept"], rows["best"], strict=True))
    kinds = ["blind-efpce", "disclosed-unmediated", "efpce"]
    assert [best[kind] for kind in kinds] == [0, Fraction(3, 10), Fraction(3, 5)]
    assert max(efpce.frontier(court, informed=True)["Prosecutor"]) == Fraction(3, 5)


def test_a_proof_comes_in_words(court, signal):
    assert "does not gain by playing acquit" in signal.proof.dumps("text")
    with pytest.raises(Refuted) as refusal:
        efpce.solve(court, informed=True, at_least={"Prosecutor": "2/3"})
    assert "\\item" in refusal.value.proof.dumps("latex")


def test_a_supremum_is_exact_and_has_its_limit():
    best = efpce.solve(FIXTURES / "two_entrants.efg", maximize="Owner")
    assert best.value < best.supremum == best.limit.payoffs[2] == 5 and best.attained is False
    best = efpce.solve(FIXTURES / "limit_pricing_3_10.efg", maximize="welfare")
    assert (best.value, best.attained, best.limit) == (Fraction(1997, 245), True, None)


def test_play_may_be_prescribed_in_part():
    game = Game.read(FIXTURES / "played_twice.efg")
    first = {"Row": {"start": "B"}, "Col": {"start": "r"}}
    with pytest.raises(InputError, match="partial"):
        efpce.solve(game, implement=first)
    for given in (first, [first, first]):
        found = efpce.solve(game, implement=given, partial=True)
        assert {moves[:2] for moves in found.outcomes()["moves"]} == {("B", "r")}


def test_bots_see_the_state_and_policies_cannot():
    pyspiel = needs("pyspiel")
    kuhn = pyspiel.load_game("kuhn_poker")
    game = Game.from_openspiel(kuhn)
    # Both bet just if the first player holds the higher card.
    deals = [(ours, theirs) for ours in range(3) for theirs in range(3) if ours != theirs]
    device = Device.by_state(
        game,
        {
            state: dict.fromkeys(game.infosets, int(ours > theirs))
            for state, (ours, theirs) in enumerate(deals)
        },
    )
    bots = device.to_bots(seed=0)
    for seed in range(30):
        play = kuhn.new_initial_state()
        pyspiel.evaluate_bots(play, bots, seed)
        ours, theirs, *moves = play.history()
        assert moves == [int(ours > theirs)] * 2
    with pytest.raises(InputError, match="to_bots"):
        device.to_openspiel()
