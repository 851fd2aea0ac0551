// Has the solver read a game.

import { type Caller, type Failure, type Outline, run } from "../solver/protocol";
import { MOST_NODES } from "../work/schema";
import { type Source, loading } from "./source";

/** A game that the solver has read. */
export interface Game {
  source: Source;
  outline: Outline;
  svg: string;
  /** What was repaired, and what the drawing leaves out. */
  notes: string[];
}

/** A request ended with nothing to show. */
export class Refused extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Refused) return error.failure;
  return { ending: "fault", message: error instanceof Error ? error.message : String(error) };
}

/** Leaves `solver` holding the game. */
export async function load(solver: Caller, source: Source): Promise<Omit<Game, "svg">> {
  const { failure, notes } = await run(solver, loading(source));
  if (failure) throw new Refused(failure);
  const { result } = await solver.call({ outline: { nodes: MOST_NODES } });
  return { source, outline: result as Outline, notes };
}

export async function read(solver: Caller, source: Source): Promise<Game> {
  const game = await load(solver, source);
  const { documents, failure, notes } = await run(solver, {
    command: "draw",
    formats: ["svg"],
    held: ["game"],
  });
  if (failure) throw new Refused(failure);
  return { ...game, svg: documents.svg ?? "", notes: [...game.notes, ...notes] };
}
