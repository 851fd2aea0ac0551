"""Devices that play in OpenSpiel, and profiles that belong to another tree."""

import pickle

import pytest
from conftest import needs

import efpce
from efpce import Device, Game, InputError


@pytest.fixture
def kuhn():
    return needs("pyspiel").load_game("kuhn_poker")


class Passive:
    def action_probabilities(self, state):
        return {0: 1.0}


def test_a_policy_may_take_only_a_state(kuhn):
    assert Device(kuhn, Passive()).outcomes()[0]["moves"][-2:] == ("Pass", "Pass")


def test_our_policy_plays_in_a_policy_bot(kuhn):
    policy = Device(kuhn, Passive()).to_openspiel()[0][1]
    bot = needs("open_spiel.python.bots.policy").PolicyBot(0, needs("numpy").random, policy)
    assert bot.step(kuhn.new_initial_state().child(0).child(1)) == 0


@pytest.mark.parametrize("in_turn", [False, True])
def test_bots_share_one_draw(in_turn):
    pyspiel = needs("pyspiel")
    game = pyspiel.load_game("matrix_coordination")
    game = pyspiel.convert_to_turn_based(game) if in_turn else game
    bots = Device(game, [[0.5, 0], [0, 0.5]]).to_bots(seed=1)
    plays = set()
    for seed in range(40):
        state = game.new_initial_state()
        pyspiel.evaluate_bots(state, bots, seed)
        plays.add(tuple(state.history()))
    assert plays == {(0, 0), (1, 1)}


def test_a_pickled_game_is_checked_against_openspiel(kuhn):
    game = pickle.loads(pickle.dumps(Game.from_openspiel(kuhn)))
    game._origin._game = pickle.dumps(needs("pyspiel").load_game("kuhn_poker(players=3)"))
    with pytest.raises(InputError, match="another tree"):
        Device(game, Passive())


def test_a_profile_of_another_tree_is_refused(entry):
    needs("pygambit")
    table = Game.from_arrays([[1, 0], [0, 1]], symmetric=True)
    with pytest.raises(InputError, match="another game"):
        Device(entry, efpce.solve(table).to_gambit())
