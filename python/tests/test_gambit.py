"""pygambit's games and profiles, with pygambit as the judge."""

import io
import pickle
from fractions import Fraction as F

import pytest
from conftest import needs

import efpce
from efpce import Game, InputError

pygambit = needs("pygambit")
tables = getattr(pygambit, "StrategicGame", pygambit.Game)

# Its infosets are not numbered in order of appearance, and Bob plays differently at the two.
SHUFFLED = """EFG 2 R "" { "Ann" "Bob" } ""
c "" 1 "" { "l" 1/3 "r" 2/3 } 0
p "" 2 2 "second" { "a" "b" } 0
t "" 1 "o1" { 1 1 }
t "" 2 "o2" { 0 0 }
p "" 2 1 "first" { "a" "b" } 0
t "" 2 "o2" { 0 0 }
p "" 1 1 "late" { "x" "y" "z" } 0
t "" 3 "o3" { 0 0 }
t "" 4 "o4" { 1 0 }
t "" 5 "o5" { 2 0.5 }
"""


def tree(family, **parameters):
    text = Game.generate(family, **parameters).dumps(plain_labels=True)
    return pygambit.read_efg(io.StringIO(text))


@pytest.mark.parametrize("family", ["kuhn", "sheriff", "figure1", "beer_quiche", "goofspiel"])
def test_pygambit_finds_no_regret_in_our_profiles(family):
    game = tree(family)
    answer = efpce.solve(game)
    profile = answer.to_gambit()
    assert isinstance(profile, pygambit.MixedBehaviorProfile) and profile.game == game
    assert profile.agent_max_regret() == 0 and profile.max_regret() == 0
    assert efpce.Device(game, profile).components == answer.components


def test_infosets_are_matched_whatever_their_numbers():
    game = pygambit.read_efg(io.StringIO(SHUFFLED))
    answer = efpce.solve(game)
    assert answer.payoffs == (F(5, 3), F(2, 3)) and answer.to_gambit().max_regret() == 0


def test_a_table_goes_back_as_strategies():
    game = tables.from_arrays([[2, -1], [-1, 1], [-5, -5]], [[-2, 1], [1, -1], [5, 5]])
    answer = efpce.solve(Game.from_gambit(game))
    profile = answer.to_gambit()
    assert answer.payoffs == (F(1, 5), F(-1, 5))
    assert profile.game == game and profile.max_regret() == 0
    assert efpce.gap(game, profile, concept="efce").gain == 0


def test_pygambits_profiles_are_measured():
    game = tree("kuhn")
    uniform = game.mixed_behavior_profile(rational=True)
    for given in [uniform, game.mixed_behavior_profile(), uniform.as_strategy()]:
        assert efpce.gap(game, given, concept="nfcce").gain == uniform.max_regret() > 0


def test_other_games_get_a_new_tree():
    for answer in [efpce.solve("gen:kuhn"), pickle.loads(pickle.dumps(efpce.solve(tree("kuhn"))))]:
        assert answer.to_gambit().max_regret() == 0


def test_correlation_is_not_dropped(chicken):
    with pytest.raises(InputError, match="cannot correlate"):
        efpce.solve(chicken, maximize="welfare").to_gambit()
