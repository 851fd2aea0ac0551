"""Has OpenSpiel measure the gaps that `efpce gap` does, on seeded random devices.

Usage: python3 xtask/python/check_gaps.py EFPCE_BINARY

The `deviation_incentives` of `cce_dist` are the gains of `--concept nfcce`, and those of `ce_dist`
the gains of `--concept nfce`. But OpenSpiel tells a player their advice even at infosets that it
does not lead to, so plans that differ only there are first made one.
Needs `pip install open-spiel`. Exits 1 if a gain differs.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import pyspiel

GAMES = ["kuhn", "sheriff", "correlation_helps", "random,players=3,depth=5,seed=1"]
DEVICES = 5
PROFILES = 8
TOLERANCE = 1e-9

#: For each player, the action at each of their infosets.
Profile = tuple[tuple[int, ...], ...]
#: For each player, each infoset's name in OpenSpiel and its actions, in our order.
Infosets = list[dict[str, list[int]]]


def run(binary: str, *arguments: str) -> str:
    return subprocess.run([binary, *arguments], check=True, capture_output=True, text=True).stdout


def infosets(game: pyspiel.Game) -> Infosets:
    """Our infosets are numbered as a walk in the order of the file meets them."""
    found: Infosets = [{} for _ in range(game.num_players())]
    pending = [game.new_initial_state()]
    while pending:
        state = pending.pop()
        actions = state.legal_actions()
        if state.is_player_node():
            found[state.current_player()].setdefault(state.information_state_string(), actions)
        pending.extend(state.child(action) for action in reversed(actions))
    return found


def policy(sets: Infosets, profile: Profile) -> pyspiel.TabularPolicy:
    table = {}
    for own, plan in zip(sets, profile, strict=True):
        for (name, actions), chosen in zip(own.items(), plan, strict=True):
            table[name] = [(action, float(at == chosen)) for at, action in enumerate(actions)]
    return pyspiel.TabularPolicy(table)


def reduced(game: pyspiel.Game, sets: Infosets, profile: Profile, player: int) -> frozenset[object]:
    """The player's advice at the infosets that it leads to."""
    plan, reached = dict(zip(sets[player], profile[player], strict=True)), set()
    pending = [game.new_initial_state()]
    while pending:
        state = pending.pop()
        actions = state.legal_actions()
        if state.current_player() == player:
            name = state.information_state_string()
            reached.add((name, plan[name]))
            actions = [actions[plan[name]]]
        pending.extend(state.child(action) for action in actions)
    return frozenset(reached)


def theirs(game: pyspiel.Game, sets: Infosets, device: list[Profile]) -> dict[str, list[float]]:
    """Each player's gain under each concept, by OpenSpiel."""
    first: dict[object, tuple[int, ...]] = {}
    mixture = []
    for profile in device:
        plans = tuple(
            first.setdefault((player, reduced(game, sets, profile, player)), plan)
            for player, plan in enumerate(profile)
        )
        mixture.append((1 / len(device), policy(sets, plans)))
    return {
        "nfcce": pyspiel.cce_dist(game, mixture).deviation_incentives,
        "nfce": pyspiel.ce_dist(game, mixture).deviation_incentives,
    }


def differences(binary: str, spec: str, folder: Path) -> int:
    """How many gains differ, over some random devices of one game."""
    game = pyspiel.load_efg_game(run(binary, "gen", *spec.split(",")))
    sets, draw, path = infosets(game), random.Random(spec), folder / "device.jsonl"
    wrong, largest = 0, 0.0
    for _ in range(DEVICES):
        # A few plans for each player, so that one plan comes with several of the others'.
        plans = [
            [tuple(draw.randrange(len(actions)) for actions in own.values()) for _ in range(3)]
            for own in sets
        ]
        device = [tuple(draw.choice(own) for own in plans) for _ in range(PROFILES)]
        path.write_text("".join(json.dumps({"recommend": profile}) + "\n" for profile in device))
        for concept, expected in theirs(game, sets, device).items():
            answer = run(binary, "gap", f"gen:{spec}", str(path), "--concept", concept, "--json")
            found = [player["decimal"] for player in json.loads(answer)["players"]]
            largest = max(largest, *found)
            if any(abs(a - b) > TOLERANCE for a, b in zip(found, expected, strict=True)):
                wrong += 1
                print(f"{spec}, {concept}: {found}, but OpenSpiel has {expected}")
    print(f"{spec}: {wrong} differences, with gains of up to {largest:.4f}")
    return wrong


def main() -> int:
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as folder:
        return 1 if sum(differences(sys.argv[1], spec, Path(folder)) for spec in GAMES) else 0


if __name__ == "__main__":
    sys.exit(main())
