"""Races efpce against the cfr crate, OpenSpiel and LiteEFG on one game of OpenSpiel.

    python3 regret_peers.py PATH/TO/efpce PATH/TO/cfr GAME CAP_SECONDS [--programs-only]

Prints a Markdown table of the time per iteration, and the times to an exploitability of
1e-3 and 1e-6. All are CPU times on one thread, and measuring is never on the clock.

The libraries are timed only during their iterations. The two programs are timed from the
start of the process to its end, and neither stops at an exploitability. So each is run
afresh, efpce with smaller gains or longer time limits and cfr with more iterations, and
the quickest run that is good enough is the one shown.
"""

import argparse
import contextlib
import importlib
import itertools
import json
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Read when the libraries below are loaded.
os.environ["OMP_NUM_THREADS"] = "1"
pyspiel = importlib.import_module("pyspiel")
spiel_games = importlib.import_module("spiel_games")

TARGETS = (1e-3, 1e-6)
GAINS = [f"{digit}e-{power}" for power in range(1, 9) for digit in (7, 5, 4, 3, 2, 1)]
CFR_METHODS = ("full", "sampled", "external")
CFR_DISCOUNTS = ("cfr-plus", "dcfr", "dcfr-prune", "lcfr", "vanilla")
#: A name, the module, the average that it is meant for, and the kind of strategy to average.
LITE_EFG = (
    ("CFR", "CFR", "avg-iterate"),
    ("CFR+", "CFRplus", "linear-avg-iterate"),
    ("DCFR", "DCFR", "last-iterate", "average-iterate"),
    ("PCFR+", "PCFR", "linear-avg-iterate"),
)


@dataclass
class Mark:
    """How far a solver got in some time."""

    seconds: float
    exploitability: float
    settings: str = ""


@dataclass
class Result:
    """How one solver did. It has a mark for each target: the first there, or else its last."""

    solver: str
    iteration_seconds: float
    marks: list[Mark]
    #: For a program, the time of a run that does not iterate.
    bare_seconds: float = 0.0


def race(solver: str, step: Callable[[], None], measure: Callable[[], float], cap: float) -> Result:
    """Iterates until the last target or the cap, looking after every 5% more iterations."""
    iterations, seconds, marks = 0, 0.0, list[Mark]()
    while seconds < cap and not (marks and marks[-1].exploitability <= TARGETS[-1]):
        batch = max(10, iterations // 20)
        start = time.process_time()
        for _ in range(batch):
            step()
        seconds += time.process_time() - start
        iterations += batch
        marks.append(Mark(seconds, measure()))
    firsts = [
        next((m for m in marks if m.exploitability <= target), marks[-1]) for target in TARGETS
    ]
    return Result(solver, seconds / iterations, firsts)


def open_spiel(game: Any, cap: float) -> Result:
    """OpenSpiel's CFR+, in C++."""
    solver = pyspiel.CFRPlusSolver(game)
    return race(
        "OpenSpiel CFR+ (C++)",
        solver.evaluate_and_update_policy,
        lambda: float(pyspiel.exploitability(game, solver.average_policy())),
        cap,
    )


def lite_efg(game: Any, cap: float, name: str, module: str, average: str, *kind: str) -> Result:
    """One of LiteEFG's baselines."""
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

    return race(f"LiteEFG {name}", step, measure, cap)


@dataclass
class Run:
    """A program's CPU time, whether it ended before its own time limit, and what it wrote."""

    seconds: float
    finished: bool
    output: str
    log: str

    def iterations(self) -> int:
        """Those of efpce's regret matching."""
        return int(re.findall(r"iterations=(\d+) kernel_seconds", self.log)[-1])


def timed(command: list[str], repeat: bool = False) -> Run:
    """Runs a program. To `repeat` steadies a time that is short."""
    times = list[float]()
    while not times or (repeat and sum(times) < 1 and len(times) < 15):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if run.returncode not in (0, 3):
            sys.exit(f"{' '.join(command)} exited with {run.returncode}:\n{run.stderr}")
        times.append(after.ru_utime - before.ru_utime + after.ru_stime - before.ru_stime)
    return Run(statistics.median(times), run.returncode == 0, run.stdout, run.stderr)


class Efpce:
    """Our command line. OpenSpiel measures the exploitability of its advice."""

    def __init__(
        self, binary: Path, file: Path, measure: Callable[[str], float], cap: float
    ) -> None:
        self.command = [str(binary.resolve()), "solve", str(file), "--json", "--threads", "1"]
        self.measure, self.cap = measure, cap
        self.exact = self.solve("--method auto", cap)
        idle = [*self.command, "--method", "regret", "--gain", "1e9"]
        self.bare = timed(idle, repeat=True).seconds

    def solve(self, settings: str, limit: float) -> Run:
        """The time limit is in wall time, so it leaves room for a busy machine."""
        return timed([*self.command, *settings.split(), "-v", "--time-limit", str(4 * limit)])

    def iteration_seconds(self) -> float:
        """What more iterations add to a run, with the looks at the gain between them."""
        limits = [k * (self.bare + 0.1) for k in (1, 8)]
        short, long = (self.solve("--method regret --gain 0", limit) for limit in limits)
        return (long.seconds - short.seconds) / (long.iterations() - short.iterations())

    def stopped(self, epsilon: float, target: float, cap: float) -> list[Mark]:
        """Longer and longer runs that the clock ends, as suits a large game."""
        marks, limit = list[Mark](), self.bare
        while limit < min(cap, 20 * self.bare):
            settings = f"--method regret --epsilon {epsilon:.0e} --gain 0 --time-limit {limit:.2f}"
            run = timed([*self.command, *settings.split()])
            marks.append(Mark(run.seconds, self.measure(run.output), settings))
            if marks[-1].exploitability <= target:
                break
            limit *= 1.25
        return marks

    def quickest(self, target: float) -> Mark:
        """The exact method, or regret matching at one of three sizes of ε."""
        marks, limit = list[Mark](), self.cap
        if (exact := self.exact).finished:
            marks.append(Mark(exact.seconds, self.measure(exact.output), "--method auto"))
            limit = min(limit, exact.seconds)
        for epsilon in (target / 10, target, target / 100):
            if self.bare > 0.1:
                marks += self.stopped(epsilon, target, limit)
                limit = min([limit] + [m.seconds for m in marks if m.exploitability <= target])
            iterations = -1
            for gain in GAINS:
                settings = f"--method regret --epsilon {epsilon:.0e} --gain {gain}"
                run = self.solve(settings, limit)
                if run.iterations() != iterations:
                    iterations = run.iterations()
                    marks.append(Mark(run.seconds, self.measure(run.output), settings))
                if run.seconds > limit or not run.finished:
                    break
                if marks[-1].exploitability <= target:
                    limit = run.seconds
                    break
        best = best_of(marks, target)
        if best.exploitability <= target and best.seconds < 1 and "limit" not in best.settings:
            best.seconds = timed([*self.command, *best.settings.split()], repeat=True).seconds
        return best

    def result(self) -> Result:
        marks = [self.quickest(target) for target in TARGETS]
        return Result("efpce", self.iteration_seconds(), marks, self.bare)


class Cfr:
    """The program of the cfr crate, which measures its own exploitability exactly."""

    def __init__(self, binary: Path, file: Path) -> None:
        self.command = [str(binary.resolve()), "-i", str(file), "--infoset-numbers", "-p", "1"]
        self.bare = timed([*self.command, "-t", "1"], repeat=True).seconds

    def run(self, settings: str, iterations: int) -> Mark:
        settings += f" -t {iterations}"
        run = timed([*self.command, *settings.split()])
        reply = json.loads(run.output)
        regrets = reply["player_one_regret"] + reply["player_two_regret"]
        return Mark(run.seconds, regrets / 2, settings)

    def iteration_seconds(self, settings: str, least: float) -> float:
        """From a run that iterates for at least so many seconds."""
        iterations = 64
        while (seconds := self.run(settings, iterations).seconds - self.bare) < least:
            iterations *= 4
        return seconds / iterations

    def shortened(self, settings: str, iterations: int, target: float) -> Mark:
        """The run of so many iterations or, if that meets the target, nearly the least."""
        best, low, high = self.run(settings, iterations), 0, iterations
        while best.exploitability <= target and high - low > max(1, high // 16):
            middle = (low + high) // 2
            mark = self.run(settings, middle)
            if mark.exploitability <= target:
                best, high = mark, middle
            else:
                low = middle
        return best

    def result(self, cap: float) -> Result:
        """Each setting gets the time of the best so far. The winner goes on to the next target."""
        tried, limit = dict[str, tuple[Mark, float]](), cap
        for method, discount in itertools.product(CFR_METHODS, CFR_DISCOUNTS):
            settings = f"-m {method} -d {discount}"
            each = self.iteration_seconds(settings, max(0.05, self.bare))
            mark = self.shortened(settings, int(limit / each) + 1, TARGETS[0])
            tried[settings] = mark, each
            if mark.exploitability <= TARGETS[0]:
                limit = min(limit, mark.seconds - self.bare)
        first = best_of([mark for mark, _ in tried.values()], TARGETS[0])
        winner = first.settings.partition(" -t")[0]
        second = self.shortened(winner, int(cap / tried[winner][1]) + 1, TARGETS[1])
        # Only an iteration over the whole tree compares with ours.
        full = min((name for name in tried if "full" in name), key=lambda name: tried[name][1])
        each = self.iteration_seconds(full, max(0.5, self.bare))
        return Result("`cfr`", each, [first, second], self.bare)


def best_of(marks: list[Mark], target: float) -> Mark:
    """The quickest that meets the target, or else the nearest."""
    return min(marks, key=lambda mark: (max(mark.exploitability, target), mark.seconds))


def duration(seconds: float) -> str:
    """To three digits, in a fitting unit."""
    scale, unit = next((s, u) for s, u in ((1e6, "µs"), (1e3, "ms"), (1, "s")) if seconds * s < 999)
    return f"{seconds * scale:.3g} {unit}"


def ratio(value: float) -> str:
    """How many times one time is another."""
    return f"{value:.1f}×" if value < 10 else f"{value:,.0f}×"


def table(results: list[Result]) -> str:
    """The results in Markdown, compared with the first, and the settings behind them."""
    lines = ["| Solver | An iteration | To ours | To 10⁻³ | To ours | To 10⁻⁶ | To ours |"]
    lines.append("|---|--:|--:|--:|--:|--:|--:|")
    ours, notes = results[0], []
    for result in results:
        each = result.iteration_seconds
        cells = [result.solver, duration(each), ratio(each / ours.iteration_seconds)]
        for target, mark, own in zip(TARGETS, result.marks, ours.marks, strict=True):
            lead = ratio(mark.seconds / own.seconds)
            if mark.exploitability <= target:
                cells.append(duration(mark.seconds))
            else:
                cells.append(f"{mark.exploitability:.1e} at {duration(mark.seconds)}")
                lead = f"> {lead}"
            cells.append(lead if own.exploitability <= target else "–")
        lines.append(f"| {' | '.join(cells)} |")
        if result.marks[0].settings:
            settings = ", then ".join(f"`{mark.settings}`" for mark in result.marks)
            bare = duration(result.bare_seconds)
            notes.append(f"- {result.solver} ran with {settings}. Without iterations: {bare}.")
    return "\n".join([*lines, "", *notes])


def main() -> None:
    """Runs the solvers one after another."""
    parser = argparse.ArgumentParser(description="Races efpce and its peers on one game.")
    parser.add_argument("efpce", type=Path, help="a release build of the command line")
    parser.add_argument("cfr", type=Path, help="the program of the cfr crate")
    parser.add_argument("game", help="a constant-sum game of two, as OpenSpiel names it")
    parser.add_argument("cap", type=float, help="the seconds that one run may take")
    parser.add_argument("--programs-only", action="store_true", help="leave out the libraries")
    options = parser.parse_args()
    game = pyspiel.load_game(options.game)
    text, infosets = spiel_games.export(game)

    def measure(device: str) -> float:
        policy = spiel_games.policy_of(json.loads(device), infosets)
        return float(pyspiel.exploitability(game, policy))

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(sys.stderr):
        # LiteEFG keeps a copy of the game in the home folder.
        os.environ["HOME"] = folder
        file = Path(folder) / "game.efg"
        file.write_text(text, encoding="utf-8")
        results = [
            Efpce(options.efpce, file, measure, options.cap).result(),
            Cfr(options.cfr, file).result(options.cap),
        ]
        if not options.programs_only:
            results.append(open_spiel(game, options.cap))
            results += [lite_efg(game, options.cap, *baseline) for baseline in LITE_EFG]
    print(table(results))


if __name__ == "__main__":
    main()
