"""Races efpce's regret matching against OpenSpiel and LiteEFG on Leduc poker.

    python3 regret_peers.py PATH/TO/efpce

Needs the packages open-spiel and LiteEFG. Prints a Markdown table of the time per
iteration and the time to an exploitability of 1e-3, each on one thread.

OpenSpiel measures every solver's exploitability, and that is never on the clock. A
peer's clock runs only during its iterations. Ours runs from the start of the process
to its end, so it includes reading the game and verifying the device. efpce stops at a
gain and not at an exploitability, so it is run afresh with smaller and smaller gains,
and the first run that is good enough is the one shown.
"""

import argparse
import contextlib
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

TARGET = 1e-3
EPSILON = "1/10000"
GAINS = [f"{digit}e-{power}" for power in range(1, 6) for digit in (7, 5, 4, 3, 2, 1)]
MAX_ITERATIONS = 20_000

# Read when the libraries below are loaded.
os.environ["OMP_NUM_THREADS"] = "1"
pyspiel = importlib.import_module("pyspiel")


@dataclass
class Result:
    """How one solver did."""

    solver: str
    iterations: int
    iteration_seconds: float
    seconds: float
    exploitability: float


def race(solver: str, step: Callable[[], None], measure: Callable[[], float]) -> Result:
    """Iterates until the target is met, looking after every 3% more iterations."""
    iterations, seconds = 0, 0.0
    while True:
        batch = max(20, iterations // 30)
        start = time.perf_counter()
        for _ in range(batch):
            step()
        seconds += time.perf_counter() - start
        iterations += batch
        found = measure()
        if found <= TARGET or iterations >= MAX_ITERATIONS:
            return Result(solver, iterations, seconds / iterations, seconds, found)


def open_spiel(game: Any) -> Result:
    """OpenSpiel's CFR+, in C++."""
    solver = pyspiel.CFRPlusSolver(game)
    return race(
        "OpenSpiel CFR+ (C++)",
        solver.evaluate_and_update_policy,
        lambda: float(pyspiel.exploitability(game, solver.average_policy())),
    )


def lite_efg(game: Any, name: str, module: str, average: str, *kind: str) -> Result:
    """One of LiteEFG's baselines, with the `average` of the `kind` of strategy it is meant for."""
    env = importlib.import_module("LiteEFG").OpenSpielEnv(game)
    graph = importlib.import_module(f"LiteEFG.baselines.{module}").graph()
    env.set_graph(graph)
    policies = importlib.import_module("open_spiel.python.policy")

    def step() -> None:
        graph.update_graph(env)
        env.update_strategy(graph.current_strategy(*kind))

    def measure() -> float:
        policy, _ = env.get_strategy(graph.current_strategy(*kind), average)
        table = policies.python_policy_to_pyspiel_policy(policy)
        return float(pyspiel.exploitability(game, table))

    return race(f"LiteEFG {name}", step, measure)


def preorder(state: Any) -> Iterator[Any]:
    """The states of a subtree."""
    yield state
    for action in state.legal_actions():
        yield from preorder(state.child(action))


def export(game: Any) -> tuple[str, list[dict[str, list[int]]]]:
    """The game as .efg, and each player's infosets with their actions, in its order."""
    lines = ['EFG 2 R "Leduc poker" { "1" "2" }']
    infosets: list[dict[str, list[int]]] = [{}, {}]
    for number, state in enumerate(preorder(game.new_initial_state()), 1):
        if state.is_terminal():
            payoffs = " ".join(map(str, state.returns()))
            lines.append(f't "" {number} "" {{ {payoffs} }}')
        elif state.is_chance_node():
            odds = " ".join(
                f'"{action}" {Fraction(chance).limit_denominator(1000)}'
                for action, chance in state.chance_outcomes()
            )
            lines.append(f'c "" {number} "" {{ {odds} }} 0')
        else:
            player, key = state.current_player(), state.information_state_string()
            actions = infosets[player].setdefault(key, state.legal_actions())
            index = list(infosets[player]).index(key) + 1
            labels = " ".join(f'"{action}"' for action in actions)
            lines.append(f'p "" {player + 1} {index} "" {{ {labels} }} 0')
    return "\n".join(lines), infosets


def policy_of(device: Any, infosets: list[dict[str, list[int]]]) -> Any:
    """The advice of a device with one component, as an OpenSpiel policy."""
    (component,) = device["components"]
    table = {}
    for own, lotteries in zip(infosets, component["recommend"], strict=True):
        for (key, actions), lottery in zip(own.items(), lotteries, strict=True):
            if isinstance(lottery, int):
                odds = [float(k == lottery) for k in range(len(actions))]
            else:
                odds = [float(Fraction(chance)) for chance in lottery]
            table[key] = list(zip(actions, odds, strict=True))
    return pyspiel.TabularPolicy(table)


def efpce(game: Any, binary: Path, folder: Path) -> Result:
    """Our command line, from the start of its process to the end."""
    text, infosets = export(game)
    file = folder / "leduc.efg"
    file.write_text(text, encoding="utf-8")
    for gain in GAINS:
        command = [str(binary), "solve", str(file), "--method", "regret", "--json", "-v"]
        command += ["--epsilon", EPSILON, "--gain", gain, "--threads", "1"]
        start = time.perf_counter()
        run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        seconds = time.perf_counter() - start
        logged = re.search(r"iterations=(\d+) kernel_seconds=(\S+)", run.stderr)
        if run.returncode != 0 or logged is None:
            sys.exit(f"{' '.join(command)} exited with {run.returncode}:\n{run.stderr}")
        policy = policy_of(json.loads(run.stdout), infosets)
        found = float(pyspiel.exploitability(game, policy))
        if found <= TARGET:
            break
    assert logged is not None
    solver, iterations = f"efpce `--epsilon {EPSILON} --gain {gain}`", int(logged[1])
    return Result(solver, iterations, float(logged[2]) / iterations, seconds, found)


def table(results: list[Result]) -> str:
    """The results in Markdown, compared with the first."""
    lines = [
        "| Solver | µs an iteration | To ours | Iterations | Seconds to 10⁻³ | Exploitability |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for result in results:
        ratio = result.iteration_seconds / results[0].iteration_seconds
        missed = "" if result.exploitability <= TARGET else "over "
        lines.append(
            f"| {result.solver} | {result.iteration_seconds * 1e6:,.0f} | {ratio:,.0f}x "
            f"| {result.iterations:,} | {missed}{result.seconds:.2f} "
            f"| {result.exploitability:.2e} |"
        )
    return "\n".join(lines)


def main() -> None:
    """Runs the solvers one after another."""
    parser = argparse.ArgumentParser(description="Races efpce and its peers on Leduc.")
    parser.add_argument("efpce", type=Path, help="a release build of the command line")
    binary = parser.parse_args().efpce
    game = pyspiel.load_game("leduc_poker")
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(sys.stderr):
        # LiteEFG keeps a copy of the game in the home folder.
        os.environ["HOME"] = os.environ["USERPROFILE"] = folder
        results = [
            efpce(game, binary, Path(folder)),
            open_spiel(game),
            lite_efg(game, "CFR+", "CFRplus", "linear-avg-iterate"),
            lite_efg(game, "DCFR", "DCFR", "last-iterate", "average-iterate"),
        ]
    print(table(results))


if __name__ == "__main__":
    main()
