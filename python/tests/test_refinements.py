"""Equilibria without a mediator."""

from fractions import Fraction

import efpce

QUICHE = {"strong": "quiche", "weak": "quiche", "saw beer": "duel", "saw quiche": "retreat"}


def test_an_assessment_is_judged_with_its_beliefs():
    game = efpce.Game.generate("beer_quiche")
    assert set(efpce.classify(game, QUICHE)["verdict"]) == {"holds"}
    rows = efpce.classify(game, QUICHE, beliefs={"saw beer": [Fraction(2, 3), Fraction(1, 3)]})
    failing = [row["concept"] for row in rows if row["verdict"] == "fails"]
    assert failing == ["weak-perfect-bayesian", "sequential"]


def test_each_listed_equilibrium_verifies():
    game = efpce.Game.generate("beer_quiche")
    found = efpce.equilibria(game, concept="sequential")
    assert found.complete
    assert sorted(own[0] for own in found["payoffs"]) == [Fraction(21, 10), Fraction(29, 10)]
    for row in found:
        assert efpce.verify(game, row["device"], concept="sequential").holds
        assert sum(row["outcome"].values()) == 1
        assert all(sum(own) == 1 for own in row["beliefs"].values())


def test_a_tree_has_a_strategic_form():
    game = efpce.Game.generate("beer_quiche")
    assert [len(infoset.actions) for infoset in game.strategic().infosets] == [4, 4]
    assert "tabular" in game.dumps("latex", strategic=True)
