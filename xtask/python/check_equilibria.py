"""Sets the Nash outcomes of `efpce equilibria` beside those of Gambit's `enummixed_solve`.

Usage: python3 xtask/python/check_equilibria.py EFPCE_BINARY [SPEC ...]

A SPEC is a generated game, or `table,size=N,payoffs=K,seed=S`. Without one it takes 200 seeded
tables and trees, many of them degenerate. It prints JSON: the `games`, their `outcomes`, and the
seconds of `ours` and of `theirs`. Needs `pip install pygambit`. Exits 1 if the outcomes differ.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import pygambit

SEEDED = [
    *(f"table,size={2 + n % 5},payoffs={[3, 100][n % 2]},seed={n}" for n in range(100)),
    *(f"random,depth=3,payoffs={[3, 100][n % 2]},seed={n}" for n in range(100)),
]

#: Each play that has a positive probability, by its moves.
Outcome = frozenset[tuple[tuple[str, ...], Fraction]]


def run(binary: str, *arguments: str) -> str:
    return subprocess.run([binary, *arguments], check=True, capture_output=True, text=True).stdout


def write(binary: str, spec: str, path: Path) -> None:
    """Writes the game as a tree."""
    family, *parameters = spec.split(",")
    if family == "table":
        given = {key: int(value) for key, value in (own.split("=") for own in parameters)}
        size, draw, table = given["size"], random.Random(spec), path.with_suffix(".nfg")
        payoffs = " ".join(str(draw.randrange(given["payoffs"])) for _ in range(2 * size * size))
        table.write_text(f'NFG 1 R "" {{ "A" "B" }} {{ {size} {size} }}\n{payoffs}\n')
        run(binary, "convert", str(table), str(path), "--plain-labels")
    else:
        run(binary, "gen", family, *parameters, "-o", str(path))


def outcome(profile: Any) -> Outcome:
    reaches = profile.as_behavior().realiz_probs
    reached = {tuple(history.actions): Fraction(reach) for history, reach in reaches if reach > 0}
    inner = {moves[:-1] for moves in reached if moves}
    return frozenset(play for play in reached.items() if play[0] not in inner)


def main() -> int:
    if len(sys.argv) < 2:
        print(__doc__, file=sys.stderr)
        return 2
    binary, specs = sys.argv[1], sys.argv[2:] or SEEDED
    totals, wrong = {"games": len(specs), "outcomes": 0, "ours": 0.0, "theirs": 0.0}, 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "game.efg"
        for spec in specs:
            write(binary, spec, path)
            game, start = pygambit.read_efg(str(path)), time.perf_counter()
            listed = run(binary, "equilibria", str(path), "--json", "--threads", "1")
            middle = time.perf_counter()
            extremes = pygambit.nash.enummixed_solve(game, rational=True).equilibria
            totals["theirs"] += time.perf_counter() - middle
            totals["ours"] += middle - start
            found = json.loads(listed)
            ours = {
                frozenset((tuple(p["moves"]), Fraction(p["probability"])) for p in own["outcome"])
                for own in found["equilibria"]
            }
            totals["outcomes"] += len(ours)
            if not found["complete"] or ours != {outcome(own) for own in extremes}:
                wrong += 1
                print(f"{spec}: the outcomes differ", file=sys.stderr)
    print(json.dumps(totals))
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
