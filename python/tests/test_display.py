"""What notebooks and pandas are given."""

import base64
import re
from fractions import Fraction as F
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from conftest import needs

import efpce

MARKUP = '</pre></td>"><blink a="1">$x$&amp;\x1b[31m'


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        for name, value in attributes:
            if name == "srcdoc":
                self.text += Parsed(value).text
                self.tags |= Parsed(value).tags
            elif name == "src":
                drawing = ElementTree.fromstring(base64.b64decode(value.partition(",")[2]))
                self.text += "".join(drawing.itertext())
                self.tags |= {re.sub("{.*}", "", part.tag) for part in drawing.iter()}

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text():
    labels = [MARKUP + "1", MARKUP + "2"]
    game = efpce.Game.from_arrays(
        [[6, 2], [7, 0]], symmetric=True, players=labels, actions=[labels] * 2, title=MARKUP
    )
    best = efpce.solve(game, maximize="welfare")
    shown = [game, game.info(), game.draw(), efpce.Device(game, best), best, best.advice()]
    shown += [best.outcomes(), best.explain(), best.sample(), best.sample(play=True), best.report()]
    shown += [efpce.verify(game, best), efpce.gap(game, best), efpce.gap_curve(game, [best])]
    shown += [efpce.frontier(game)]
    for thing in shown:
        parsed = Parsed(thing._repr_html_())
        assert "blink" not in parsed.tags and "</pre>" in parsed.text, type(thing)
        assert "\x1b" not in parsed.text + repr(thing) + str(thing)


def test_a_comparison_shows_as_a_table(chicken):
    parsed = Parsed(efpce.compare(chicken)._repr_html_())
    assert "table" in parsed.tags and "21/2" in parsed.text


def test_tables_convert_to_pandas(chicken):
    needs("pandas")
    outcomes = efpce.solve(chicken, maximize="welfare").outcomes()
    frame = outcomes.to_pandas()
    assert list(frame.columns) == ["moves", "probability", "Row", "Column"]
    assert frame["probability"].dtype == float and (frame.probability * frame.Row).sum() == 5.25
    assert list(outcomes.to_pandas(exact=True)["probability"]) == [F(1, 2), F(1, 4), F(1, 4)]


def test_a_player_cannot_take_a_columns_name():
    game = efpce.Game.from_arrays([3], players=["probability"])
    assert list(efpce.solve(game).outcomes()) == [
        {"moves": ("1",), "probability": 1, "probability (2)": 3}
    ]


def test_a_long_table_is_shown_short_and_saved_whole(chicken):
    curve = efpce.gap_curve(chicken, [{0: 0, 1: n % 2} for n in range(100)])
    assert "100 rows" in repr(curve) and len(repr(curve).splitlines()) < 40
    assert len(curve.dumps("csv").splitlines()) == len(str(curve).splitlines()) == 101
    with pytest.raises(efpce.InputError, match="one of text, csv, not 'xlsx'"):
        curve.save("curve.xlsx")


def test_a_spreadsheet_computes_no_label():
    game = efpce.Game.from_arrays([1], actions=[["=1+1"]])
    assert ",'=1+1," in efpce.solve(game).advice().dumps("csv")
