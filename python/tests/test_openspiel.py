"""OpenSpiel's games and policies, with OpenSpiel as the judge."""

import pickle
from fractions import Fraction as F

import pytest
from conftest import needs

import efpce
from efpce import Game, InputError

pyspiel = needs("pyspiel")
python_policy = needs("open_spiel.python.policy")


def their_returns(start, policy):
    if isinstance(policy, pyspiel.Policy):
        return pyspiel.expected_returns(start, policy, -1, True)
    return needs("open_spiel.python.algorithms.expected_game_score").policy_value(start, policy)


def their_payoffs(game, policies):
    start = game.new_initial_state()
    returns = [(weight, their_returns(start, policy)) for weight, policy in policies]
    return [sum(w * own[player] for w, own in returns) for player in range(game.num_players())]


def cfr_iterates(game, count):
    solver = pyspiel.CFRSolver(game)
    for _ in range(count):
        solver.evaluate_and_update_policy()
        yield solver.tabular_current_policy()


@pytest.mark.parametrize("name", ["kuhn_poker", "leduc_poker"])
def test_our_poker_cannot_be_exploited(name):
    game = pyspiel.load_game(name)
    [(weight, policy)] = efpce.solve(game).to_openspiel()
    assert weight == 1 and isinstance(policy, pyspiel.TabularPolicy)
    assert pyspiel.exploitability(game, policy) < 1e-9


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("sheriff(num_rounds=1)", {"maximize": "welfare"}),
        ("sheriff(num_rounds=2,max_bribe=2)", {}),
        ("goofspiel(num_cards=3,returns_type=total_points)", {"maximize": 0}),
        ("goofspiel(num_cards=3,imp_info=True,returns_type=total_points)", {}),
        ("kuhn_poker(players=3)", {}),
        ("matrix_bos", {"maximin": True}),
        ("repeated_game(stage_game=matrix_bos(),num_repetitions=2)", {}),
    ],
)
def test_openspiel_reproduces_our_payoffs(name, keywords):
    game = pyspiel.load_game(name)
    answer = efpce.solve(game, **keywords)
    policies = answer.to_openspiel()
    assert any(answer.payoffs)
    assert their_payoffs(game, policies) == pytest.approx(answer.payoffs, abs=1e-12)
    assert efpce.gap(game, policies, concept="efce").gain < 1e-12


def test_infosets_keep_their_strings_and_action_ids():
    game = Game.from_openspiel("leduc_poker")
    assert (game.nodes, len(game.infosets)) == (9457, 936)
    table = pyspiel.UniformRandomPolicy(pyspiel.load_game("leduc_poker")).policy_table()
    assert {at.label: list(at.action_ids) for at in game.infosets} == {
        string: [action for action, _ in lottery] for string, lottery in table.items()
    }


def test_players_who_share_a_string_keep_their_own_advice():
    theirs = pyspiel.load_game(
        "goofspiel(num_cards=3,points_order=descending,returns_type=total_points)"
    )
    game = Game.from_openspiel(theirs)
    assert game.infosets[0].label == game.infosets[1].label
    device = efpce.Device(game, {at: -at.player % len(at.actions) for at in game.infosets})
    [(_, policy)] = pickle.loads(pickle.dumps(device.to_openspiel()))
    start = theirs.new_initial_state()
    assert [policy.action_probabilities(start, player)[0] for player in (0, 1)] == [1, 0]
    assert their_payoffs(theirs, [(1, policy)]) == list(device.payoffs)
    tables = [device.to_openspiel(player)[0][1] for player in (0, 1)]
    assert pyspiel.expected_returns(start, tables, -1, True) == list(device.payoffs) != [0, 0]


def test_gaps_of_every_kind_of_policy():
    kuhn = pyspiel.load_game("kuhn_poker")
    compiled, plain = pyspiel.UniformRandomPolicy(kuhn), python_policy.TabularPolicy(kuhn)
    lazy = python_policy.UniformRandomPolicy(kuhn)
    for given in [compiled, plain, lazy, {0: plain, 1: compiled}, [(0.3, plain), (F(1, 2), lazy)]]:
        gains = efpce.gap(kuhn, given, concept="nfcce").gains
        assert sum(gains) == F(11, 12) == pytest.approx(pyspiel.nash_conv(kuhn, compiled))


def test_a_curve_agrees_with_single_gaps_and_with_openspiel(monkeypatch):
    monkeypatch.setattr("efpce._measuring._BATCH", 200)
    kuhn = pyspiel.load_game("kuhn_poker(players=3)")
    game, iterates = Game.from_openspiel(kuhn), list(cfr_iterates(kuhn, 15))
    for concept in ["efpce", "efce", "efcce", "nfcce"]:
        curve = efpce.gap_curve(game, list(enumerate(iterates[:12], 1)), concept=concept)
        for count in [1, 5, 12]:
            single = efpce.gap(game, enumerate(iterates[:count], 1), concept=concept)
            assert curve["gain"][count - 1] == pytest.approx(single.gain, abs=1e-10)
    last = efpce.gap_curve(kuhn, iterates, concept="nfcce")[-1]
    theirs = pyspiel.cce_dist(kuhn, pyspiel.uniform_correlation_device(iterates))
    assert last["iterates"] == 15
    assert [last[player] for player in game.players] == pytest.approx(theirs.deviation_incentives)


def test_a_changing_policy_is_read_as_it_is_yielded():
    kuhn = pyspiel.load_game("kuhn_poker")

    def views():
        solver = pyspiel.CFRSolver(kuhn)
        for _ in range(5):
            solver.evaluate_and_update_policy()
            yield solver.current_policy()

    assert list(efpce.gap_curve(kuhn, views())) == list(
        efpce.gap_curve(kuhn, cfr_iterates(kuhn, 5))
    )
    with pytest.warns(efpce.Notice, match="all 5 policies are the same"):
        efpce.gap_curve(kuhn, [python_policy.TabularPolicy(kuhn)] * 5)


def test_a_pickled_game_still_speaks_openspiel():
    kuhn = pyspiel.load_game("kuhn_poker")
    answer = pickle.loads(pickle.dumps(efpce.solve(kuhn)))
    [(_, policy)] = answer.to_openspiel()
    assert pyspiel.exploitability(kuhn, policy) < 1e-9
    assert efpce.gap(answer.game, policy, concept="efce").gain == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("chess", "by a random estimate"),
        ("oshi_zumo", "by a random estimate"),
        ("negotiation", "samples its chance"),
        ("mfg_crowd_modelling", "mean-field"),
        ("goofspiel(num_cards=4)", "perfect recall"),
        ("no_such_game", "OpenSpiel says"),
    ],
)
def test_games_that_cannot_be_walked_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        Game.from_openspiel(name)


def test_the_limit_on_nodes_is_exact():
    assert Game.from_openspiel("kuhn_poker", max_nodes=58).nodes == 58
    with pytest.raises(InputError, match="more than 57 nodes"):
        Game.from_openspiel("kuhn_poker", max_nodes=57)


def test_bad_policies_get_a_clear_error():
    kuhn = pyspiel.load_game("kuhn_poker")
    table = pyspiel.UniformRandomPolicy(kuhn).policy_table()
    for lottery, message in [
        ([(0, 0.5), (7, 0.5)], "action 7 is not legal"),
        ([(0, float("nan"))], "at '1p': a probability is nan"),
        ([(0, 0.5)], "1p.* sum to 1/2"),
        ([(0, 1.0), (1, 1.0)], "1p.* sum to 2"),
        ([], "no advice for infoset 1p"),
    ]:
        with pytest.raises(InputError, match=message):
            efpce.gap(kuhn, pyspiel.TabularPolicy({**table, "1p": lottery}))
    with pytest.raises(InputError, match="came from OpenSpiel"):
        efpce.gap("gen:kuhn", pyspiel.TabularPolicy(table))
    with pytest.raises(InputError, match="did not come from OpenSpiel"):
        efpce.solve("gen:kuhn").to_openspiel()
