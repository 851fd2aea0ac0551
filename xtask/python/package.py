"""Times the Python package, for `cargo xtask bench python`. It prints seconds.

Usage: package.py solve FAMILY COUNT    the quickest of COUNT solves
       package.py curve CONCEPT COUNT   gap_curve, one gap, and for nfcce OpenSpiel's cce_dist
"""

import sys
import time
from collections.abc import Callable

import efpce

# The time of `cce_dist` grows faster than the square of the iterates.
PEER_ITERATES = 50


def timed(work: Callable[[], object]) -> float:
    """The wall time of `work`."""
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def solve(family: str, count: int) -> list[float]:
    """The least time to solve a game and read its payoffs."""
    game = efpce.Game.generate(family)
    return [min(timed(lambda: efpce.solve(game).payoffs) for _ in range(count))]


def curve(concept: str, count: int) -> list[float]:
    """The times to measure the iterates of CFR."""
    import pyspiel

    kuhn = pyspiel.load_game("kuhn_poker(players=3)")
    solver, iterates = pyspiel.CFRSolver(kuhn), []
    for _ in range(count):
        solver.evaluate_and_update_policy()
        iterates.append(solver.tabular_current_policy())
    times = [
        timed(lambda: efpce.gap_curve(kuhn, iterates, concept=concept)),
        timed(lambda: efpce.gap(kuhn, iterates, concept=concept)),
    ]
    if concept == "nfcce":
        device = pyspiel.uniform_correlation_device(iterates[:PEER_ITERATES])
        times.append(timed(lambda: pyspiel.cce_dist(kuhn, device)))
    return times


if __name__ == "__main__":
    print(*{"solve": solve, "curve": curve}[sys.argv[1]](sys.argv[2], int(sys.argv[3])))
