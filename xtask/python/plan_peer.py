"""Times the interior point method of HiGHS on one program, for `cargo xtask bench large`.

    python plan_peer.py PROGRAM.mps

Prints JSON: the solver's CPU `seconds`, with its crossover to a basis.
"""

import json
import sys
import time
from typing import Any

import highspy


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "ipm")
    solver.readModel(sys.argv[1])
    start = time.process_time()
    solver.run()
    seconds = time.process_time() - start
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
    print(json.dumps({"seconds": seconds}))


if __name__ == "__main__":
    main()
