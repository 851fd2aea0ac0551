// The game in other formats, and its drawings.

import { type Request, run } from "../solver/protocol";
import { Solver } from "../solver/solver";
import { Refused } from "./read";
import { type Source, loading } from "./source";

/** The one document that `request` makes of the game, and the notes on it. */
export async function exported(
  source: Source,
  request: Request,
): Promise<{ text: string; notes: string[] }> {
  const solver = new Solver();
  try {
    const loaded = await run(solver, loading(source));
    const { documents, failure, notes } = loaded.failure
      ? loaded
      : await run(solver, { ...request, held: ["game"] });
    if (failure) throw new Refused(failure);
    return { text: Object.values(documents).join(""), notes };
  } finally {
    solver.close();
  }
}
