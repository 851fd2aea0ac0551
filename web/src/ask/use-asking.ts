// Puts a question to the solver, and follows it to its answer.

import { useRef, useState } from "preact/hooks";

import { failureOf, load } from "../game/read";
import type { Source } from "../game/source";
import { type Attached, type Failure, type Outcome, run } from "../solver/protocol";
import { Abandoned, Solver } from "../solver/solver";
import type { Question } from "../work/schema";
import { type Command, commandOf } from "./command";

/** After Stop, the page gets this many seconds for what it can do without. */
const HURRIED_PAGE = "3";

export interface Answer extends Outcome {
  source: Source;
  question: Question;
  command: Command;
  seconds: number;
  wasStopped: boolean;
}

export interface Progress {
  phase: string;
  /** By `performance.now`. */
  started: number;
  isStopping: boolean;
}

export interface Asking {
  /** The latest answer. It stays if a later question ends with none. */
  answer?: Answer;
  /** Why the latest question got no answer, or no page. */
  failure?: Failure;
  progress?: Progress;
  ask: (source: Source, question: Question) => void;
  /** Ends the search with its best answer so far. A second time, it ends all work at once. */
  stop: () => void;
}

const STOPPED: Failure = { ending: "stopped", message: "stopped before there was an answer" };

function attached({ device }: Command): Attached[] {
  if (!device) return [];
  return [
    {
      setting: "device",
      name: device.isTyped ? device.name : "",
      bytes: new TextEncoder().encode(device.text),
    },
  ];
}

export function useAsking(): Asking {
  const [{ answer, failure }, setResult] = useState<Pick<Asking, "answer" | "failure">>({});
  const [progress, setProgress] = useState<Progress>();
  const running = useRef<Solver>(undefined);

  async function work(solver: Solver, source: Source, question: Question) {
    const started = performance.now();
    solver.onPhase = (phase) => setProgress({ phase, started, isStopping: solver.wasStopped });
    solver.onPhase("loading the solver");
    // An answer is kept from the moment it is found, whatever becomes of its page.
    let found: Answer | undefined;
    const end = (failure?: Failure) =>
      setResult((old) => ({ answer: found ?? old.answer, failure }));
    try {
      const command = commandOf(question, (await load(solver, source)).outline);
      if (solver.wasStopped) return end(STOPPED);
      const { name, formats, settings } = command;
      const outcome = await run(solver, {
        command: name,
        formats,
        settings,
        files: attached(command),
        held: ["game"],
      });
      if (outcome.documents.text === undefined) return end(outcome.failure ?? STOPPED);
      const seconds = (performance.now() - started) / 1000;
      found = { ...outcome, source, question, command, seconds, wasStopped: solver.wasStopped };
      if (outcome.documents.device === undefined) return end();

      const hurry = { time_limit: solver.wasStopped ? HURRIED_PAGE : undefined };
      const page = await run(solver, {
        command: "report",
        formats: ["html"],
        settings: hurry,
        held: ["game", "device"],
      });
      found = {
        ...found,
        documents: { ...found.documents, ...page.documents },
        notes: [...found.notes, ...page.notes],
      };
      end(
        page.failure
          ? { ...page.failure, message: `the page was not made: ${page.failure.message}` }
          : undefined,
      );
    } catch (error) {
      if (error instanceof Abandoned) end(found ? undefined : STOPPED);
      else end(failureOf(error));
    } finally {
      solver.close();
      running.current = undefined;
      setProgress(undefined);
    }
  }

  return {
    answer,
    failure,
    progress,
    ask(source, question) {
      if (running.current) return;
      setResult((old) => ({ answer: old.answer }));
      void work((running.current = new Solver()), source, question);
    },
    stop() {
      if (running.current?.wasStopped) return running.current.close();
      running.current?.stop();
      setProgress((old) => old && { ...old, isStopping: true });
    },
  };
}
