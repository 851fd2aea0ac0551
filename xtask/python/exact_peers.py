"""Times another solver on a two-player game, for `cargo xtask bench exact`.

    python exact_peers.py lp|lcp|floor GAME.efg CAP_SECONDS

`lp` and `lcp` are Gambit's rational solvers. `floor` is HiGHS on the sequence-form Nash
LP in floating point. Prints JSON: the solver's CPU `seconds` and, for a constant-sum game,
the first player's `value`; or `{}` if the method needs a constant-sum game and this is
none. At the cap, the process ends with "Timeout" on standard error.
"""

import faulthandler
import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


def timed(solve: Callable[[], Any], cap: float) -> tuple[Any, float]:
    """The result and the CPU seconds it took. The watchdog can end a solver inside C++."""
    faulthandler.dump_traceback_later(cap, exit=True)
    start = time.process_time()
    result = solve()
    seconds = time.process_time() - start
    faulthandler.cancel_dump_traceback_later()
    return result, seconds


def gambit(method: str, path: str, cap: float) -> dict[str, float]:
    import pygambit

    game = pygambit.read_efg(path)
    if method == "lcp":
        result, seconds = timed(lambda: pygambit.nash.lcp_solve(game, rational=True), cap)
    elif game.is_const_sum:
        result, seconds = timed(lambda: pygambit.nash.lp_solve(game, rational=True), cap)
    else:
        return {}
    if not game.is_const_sum:
        return {"seconds": seconds}
    first = next(iter(game.players))
    if hasattr(result, "equilibria"):
        value = result.equilibria[0].payoff(first)
    else:  # Version 17
        value = result.equilibrium.payoffs[first]
    return {"seconds": seconds, "value": float(value)}


@dataclass
class Plans:
    """A player's sequences, of which 0 is the empty one."""

    count: int = 1
    #: For each infoset, the sequence before it and the sequences of its actions.
    infosets: dict[str, tuple[int, range]] = field(default_factory=dict)

    def sequences(self, infoset: str, parent: int, actions: int) -> range:
        if infoset not in self.infosets:
            self.infosets[infoset] = parent, range(self.count, self.count + actions)
            self.count += actions
        return self.infosets[infoset][1]


#: The first player's payoff for each pair of sequences, weighted by chance.
Payoffs = dict[tuple[int, int], float]


def sequence_form(path: str) -> tuple[list[Plans], Payoffs] | None:
    """The sequence form of a game, if it is constant-sum."""
    import pyspiel

    plans, sums = [Plans(), Plans()], set()
    payoffs: Payoffs = defaultdict(float)
    game = pyspiel.load_efg_game(Path(path).read_text(encoding="utf-8"))
    pending = [(game.new_initial_state(), (0, 0), 1.0)]
    while pending:
        state, last, probability = pending.pop()
        if state.is_terminal():
            payoffs[last] += probability * state.returns()[0]
            sums.add(round(sum(state.returns()), 9))
        elif state.is_chance_node():
            pending += [
                (state.child(move), last, probability * share)
                for move, share in state.chance_outcomes()
            ]
        else:
            player, moves = state.current_player(), state.legal_actions()
            infoset = state.information_state_string()
            own = plans[player].sequences(infoset, last[player], len(moves))
            for move, sequence in zip(moves, own, strict=True):
                after = (last[0], sequence) if player else (sequence, last[1])
                pending.append((state.child(move), after, probability))
    return (plans, payoffs) if len(sums) == 1 else None


def nash_rows(first: Plans, second: Plans, payoffs: Payoffs) -> list[dict[int, float]]:
    """A row (at most 0) for each sequence of the second player.

    The columns are the first player's plan, the value, and the value of each of the
    second player's infosets.
    """
    rows: list[dict[int, float]] = [{} for _ in range(second.count)]
    rows[0][first.count] = 1.0
    for column, (parent, own) in enumerate(second.infosets.values(), first.count + 1):
        rows[parent][column] = -1.0
        for sequence in own:
            rows[sequence][column] = 1.0
    for (column, row), payoff in payoffs.items():
        if payoff:
            rows[row][column] = -payoff
    return rows


def floor(path: str, cap: float) -> dict[str, float]:
    import highspy

    form = sequence_form(path)
    if form is None:
        return {}
    (first, second), payoffs = form
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    infinity = highspy.kHighsInf
    for column in range(first.count + 1 + len(second.infosets)):
        solver.addVar(0.0 if column < first.count else -infinity, infinity)
    solver.changeColBounds(0, 1.0, 1.0)
    solver.changeColCost(first.count, -1.0)
    for parent, own in first.infosets.values():
        solver.addRow(0.0, 0.0, len(own) + 1, [parent, *own], [-1.0] + [1.0] * len(own))
    for row in nash_rows(first, second, payoffs):
        solver.addRow(-infinity, 0.0, len(row), list(row), list(row.values()))
    _, seconds = timed(solver.run, cap)
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
    return {"seconds": seconds, "value": -solver.getObjectiveValue()}


def main() -> None:
    match sys.argv[1:]:
        case ["floor", path, cap]:
            print(json.dumps(floor(path, float(cap))))
        case ["lp" | "lcp" as method, path, cap]:
            print(json.dumps(gambit(method, path, float(cap))))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
