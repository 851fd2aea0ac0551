"""The package offers what the command does, and keeps what it has offered."""

import inspect
import re
from pathlib import Path

import pytest

import efpce
from efpce import Device, Game, Result

# What stands for each command. `completions` and `man` are about the command itself.
COMMANDS = {
    "solve": [efpce.solve],
    "verify": [efpce.verify],
    "classify": [efpce.classify],
    "equilibria": [efpce.equilibria],
    "explain": [Device.explain],
    "outcomes": [Device.outcomes],
    "report": [Device.report, efpce.solve],
    "draw": [Device.draw],
    "sample": [Device.sample],
    "frontier": [efpce.frontier],
    "compare": [efpce.compare],
    "gap": [efpce.gap],
    "perturb": [Device.perturb],
    "extend": [Device.extend, Game.save],
    "info": [Game.info],
    "convert": [Game.save],
    "gen": [Game.generate, Game.save],
}


def keywords(function):
    return set(inspect.signature(function).parameters)


def test_every_flag_is_a_keyword(command):
    listed = re.findall(r"^  ([a-z]+)  ", command("--help").partition("Options:")[0], re.MULTILINE)
    assert set(listed) - {"completions", "man", "help"} == set(COMMANDS)
    everywhere = keywords(Game.read) | keywords(Result.save) | {"threads", "verbose"}
    # These say where a result goes, which is for `save` and `dumps` to do.
    everywhere |= {"output", "json", "help"}
    proofs = {"solve": ["proof", "appendix"], "verify": ["write_proof", "appendix"]}
    for name, functions in COMMANDS.items():
        flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(name, "--help"), re.MULTILINE)
        offered = everywhere.union(*map(keywords, functions), proofs.get(name, []))
        assert flags and {flag.replace("-", "_") for flag in flags} <= offered, name


GAME, DEVICE = "gen:correlation_helps", "best.json"


@pytest.mark.parametrize(
    ("words", "made"),
    [
        (f"solve {GAME} --maximize welfare", str),
        (f"solve {GAME} --maximize welfare --json", lambda best: best.dumps()),
        (f"verify {GAME} {DEVICE} --json", lambda best: efpce.verify(GAME, best).dumps("json")),
        (f"explain {GAME} {DEVICE} --infoset 2:1", lambda best: best.explain("2:1")),
        (f"outcomes {GAME} {DEVICE} --format latex", lambda best: best.outcomes().dumps("latex")),
        (f"report {GAME} {DEVICE} -o -", lambda best: Device(GAME, DEVICE).report()),
        (f"draw {GAME} {DEVICE} -o -", lambda best: best.draw()),
        (f"sample {GAME} {DEVICE} --seed 3", lambda best: best.sample(seed=3).dumps("jsonl")),
        (f"frontier {GAME} --players 2,1", lambda best: efpce.frontier(GAME, players=(1, 0))),
        (f"compare {GAME} --format csv", lambda best: efpce.compare(GAME).dumps("csv")),
        (f"gap {GAME} {DEVICE} --epsilon 0.1", lambda best: efpce.gap(GAME, best, epsilon=0.1)),
        (f"perturb {GAME} {DEVICE} --epsilon 1e-12", lambda best: best.perturb(1e-12).dumps()),
        (f"extend {GAME} {DEVICE} --epsilon 0.1", lambda best: best.extend(epsilon=0.1).dumps()),
        (f"info {GAME} --infosets", lambda best: best.game.info(infosets=True)),
        (f"convert {GAME} - --format ron", lambda best: best.game.dumps("ron")),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) else "",
)
def test_the_package_writes_what_the_command_does(command, words, made):
    best = efpce.solve(GAME, maximize="welfare")
    best.save(DEVICE)
    assert str(made(best)).strip() == command(*words.split()).strip()


def described(name, thing):
    """A line for `thing`, and one for each of its parameters."""
    yield name
    if inspect.isfunction(thing):
        for at, one in enumerate(inspect.signature(thing).parameters.values()):
            place = f"{at}: " if one.kind < one.KEYWORD_ONLY else ""
            if one.name != "self":
                yield f"{name}({place}{one.replace(annotation=one.empty)})"


def surface():
    for name in efpce.__all__:
        thing = getattr(efpce, name)
        assert thing.__doc__, name
        yield from described(name, thing)
        if inspect.isclass(thing):
            yield from (f"{name} is a {base.__name__}" for base in thing.__bases__)
            if name in ["Game", "Device", "Move", "Chance"]:
                yield from described(f"{name}.__init__", thing.__init__)
            for member in sorted({*vars(thing), *inspect.get_annotations(thing)}):
                if not member.startswith("_"):
                    yield from described(f"{name}.{member}", getattr(thing, member, None))


def test_the_surface_is_as_recorded():
    """Lines may be added to the record. Once released, none may change or go."""
    recorded = Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines()
    assert set(surface()) == set(recorded)
