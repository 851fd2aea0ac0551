// Reads the game again whenever it changes, and keeps the last one that was good.

import { useLayoutEffect, useState } from "preact/hooks";

import { solverModule } from "../solver/module";
import type { Failure } from "../solver/protocol";
import { Abandoned, Solver } from "../solver/solver";
import { type Game, failureOf, read } from "./read";
import type { Source } from "./source";

/** How long typing must pause before the game is read, in milliseconds. */
const TYPING_PAUSE = 120;
/** How long a game is read that nobody asked for, as from a link. */
const UNASKED_TIME = 4000;

export interface Reading {
  /** The last good game. */
  game?: Game;
  /** The latest error, and the source that it is about. It stays while a change is being read. */
  refused?: { source: Source; failure: Failure };
  state: "loading" | "reading" | "postponed" | "done";
  /** Reads the game again, however long that takes. */
  insist: () => void;
}

export function useReading(source: Source, isUnasked: boolean): Reading {
  const first = source.name === FIRST_GAME.source.name ? FIRST_GAME : undefined;
  const [reading, setReading] = useState<Omit<Reading, "insist">>({
    game: first,
    state: "loading",
  });
  const [insisted, setInsisted] = useState<{ on: Source }>();

  useLayoutEffect(() => {
    const solver = new Solver();
    let [isCurrent, limit]: [boolean, ReturnType<typeof setTimeout>?] = [true];
    const update = (part: Partial<Reading>) =>
      isCurrent && setReading((old) => ({ ...old, ...part }));
    const work = async () => {
      try {
        await solverModule();
        update({ state: "reading" });
        if (isUnasked && insisted?.on !== source)
          limit = setTimeout(() => solver.close(), UNASKED_TIME);
        update({ game: await read(solver, source), refused: undefined, state: "done" });
      } catch (error) {
        if (error instanceof Abandoned) update({ refused: undefined, state: "postponed" });
        else update({ refused: { source, failure: failureOf(error) }, state: "done" });
      } finally {
        clearTimeout(limit);
        solver.close();
      }
    };
    const pause = setTimeout(() => void work(), TYPING_PAUSE);
    setReading((old) => ({ ...old, state: old.state === "loading" ? "loading" : "reading" }));
    return () => {
      isCurrent = false;
      clearTimeout(pause);
      solver.close();
    };
  }, [source, insisted]);

  return { ...reading, insist: () => setInsisted({ on: source }) };
}
