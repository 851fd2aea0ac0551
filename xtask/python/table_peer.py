"""Times HiGHS on the float LP of a table's best correlated equilibrium, for `cargo xtask bench best`.

    python table_peer.py TABLE.efg

The file is a table as `efpce convert` writes it. Prints JSON: the solver's CPU `seconds` and the
welfare, as `value`.
"""

import json
import re
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import highspy
import numpy as np


def payoffs(path: Path) -> Any:
    """An array with an axis for each player's action, and a last one for whose payoff it is."""
    sizes: dict[int, int] = {}
    cells = []
    for line in path.read_text(encoding="utf-8").splitlines():
        listed = line[line.rfind("{") + 1 : line.rfind("}")]
        if move := re.match(r'\s*p ".*?" (\d+) \d+ ".*?" \{', line):
            sizes.setdefault(int(move[1]), listed.count('"') // 2)
        elif line.lstrip().startswith("t "):
            cells.append([float(Fraction(word)) for word in listed.replace(",", " ").split()])
    return np.array(cells).reshape([*sizes.values(), len(sizes)])


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    table = payoffs(Path(sys.argv[1]))
    count = table[..., 0].size
    numbers = np.arange(count, dtype=np.int32)
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addVars(count, np.zeros(count), np.full(count, highspy.kHighsInf))
    solver.changeColsCost(count, numbers, -table.sum(axis=-1).ravel())
    solver.addRow(1.0, 1.0, count, numbers, np.ones(count))
    for player, size in enumerate(table.shape[:-1]):
        own = np.moveaxis(table[..., player], player, 0).reshape(size, -1)
        cells = np.moveaxis(numbers.reshape(table.shape[:-1]), player, 0).reshape(size, -1)
        for told in range(size):
            for played in set(range(size)) - {told}:
                loss = own[told] - own[played]
                solver.addRow(0.0, highspy.kHighsInf, len(loss), cells[told], loss)
    start = time.process_time()
    solver.run()
    seconds = time.process_time() - start
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
    print(json.dumps({"seconds": seconds, "value": -solver.getObjectiveValue()}))


if __name__ == "__main__":
    main()
