"""Has OpenSpiel judge the extended games that efpce exports.

Usage: python3 xtask/python/check_extended.py EFPCE_BINARY

OpenSpiel loads each export, and its best response says what each player gains by disobeying.
Needs `pip install open-spiel`. Exits 1 if a gain is not the one expected.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pyspiel

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
TOLERANCE = 1e-9

# The game, the device, ε, and what each player gains by a best response.
#
# Advised b at I, the first player of `deliberate_slip` can choose a and then learn from the advice
# at J what the second was told. That pays 2(1 - 2ε + 2ε²) in place of 3/2, and the choice is
# carried out with probability 1 - 2ε more than the tremble.
CASES: list[tuple[str, str, str | None, list[float]]] = [
    ("figure1", "thirds", None, [0, 0]),
    ("figure1", "thirds", "1/100", [0, 0]),
    ("figure1", "lotteries", "1/100", [0, 0]),
    ("deliberate_slip", "leak", "1/100", [0.98 * (2 * (0.98 + 0.0002) - 1.5), 0]),
]


def export(binary: str, game: str, device: str, epsilon: str | None) -> str:
    """The text of the extended game."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "extended.efg"
        files = [FIXTURES / "games" / f"{game}.efg", FIXTURES / "devices" / f"{game}.{device}.json"]
        trembles = ["--epsilon", epsilon] if epsilon else []
        command = [binary, "extend", *map(str, files), *trembles, "-o", str(out)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return out.read_text(encoding="utf-8")


def obeying(game: pyspiel.Game) -> dict[str, list[tuple[int, float]]]:
    """The policy that plays, at an infoset such as ⟨J,ac⟩, the last advice in its name."""
    policy = {}
    pending = [game.new_initial_state()]
    while pending:
        state = pending.pop()
        actions = state.legal_actions()
        pending.extend(state.child(action) for action in actions)
        if state.is_player_node():
            name = state.information_state_string()
            heard = re.search(r"(\w)⟩", name)
            if heard is None:
                sys.exit(f"no advice in the name of infoset {name}")
            policy[name] = [(a, float(state.action_to_string(a) == heard[1])) for a in actions]
    return policy


def gains(text: str) -> list[float]:
    """What each player's best response gains over obeying."""
    game = pyspiel.load_efg_game(text)
    table = obeying(game)
    root = game.new_initial_state()
    obeyed = pyspiel.expected_returns(root, pyspiel.TabularPolicy(table), -1, True)
    return [
        pyspiel.TabularBestResponse(game, player, table).value_from_state(root) - payoff
        for player, payoff in enumerate(obeyed)
    ]


def main() -> int:
    """Runs every case and prints its gains."""
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    wrong = 0
    for game, device, epsilon, expected in CASES:
        found = gains(export(sys.argv[1], game, device, epsilon))
        right = all(abs(a - b) < TOLERANCE for a, b in zip(found, expected, strict=True))
        wrong += not right
        verdict = "an equilibrium" if max(found) < TOLERANCE else "no equilibrium"
        note = "" if right else f"; EXPECTED {expected}"
        shown = ", ".join(f"{gain:.6f}" for gain in found)
        print(f"{game}.{device}, ε = {epsilon or 0}: obeying is {verdict} (gains {shown}){note}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
