// A question as a command of efpce.

import type { Outline, Settings } from "../solver/protocol";
import type { Question } from "../work/schema";
import { deviceFile } from "./profile";

export interface Command {
  name: "solve" | "classify" | "equilibria" | "compare";
  formats: string[];
  settings: Settings;
  device?: ReturnType<typeof deviceFile>;
}

/** A build with HiGHS would otherwise use that, and might find another equilibrium. */
const BACKEND = { backend: "native" };

/** The player's label if nothing else could be meant by it, and else the player's number. */
function playerWord({ players }: Outline, player: number): string {
  const label = players[player] ?? "";
  const isUnique = players.indexOf(label) === players.lastIndexOf(label);
  return isUnique && /^(?!welfare$)\p{L}[\p{L}\d ]*(?<! )$/iu.test(label)
    ? label
    : `#${player + 1}`;
}

/** The choice of `question`, if this game and this kind of question have it, and else welfare. */
export function whom({ kind, whom }: Question, outline?: Outline): Question["whom"] {
  const isGone =
    typeof whom === "number"
      ? outline && whom >= outline.players.length
      : whom === "maximin" && kind === "compare";
  return isGone ? "welfare" : whom;
}

function objective(question: Question, outline: Outline, aim: Question["aim"]): Settings {
  const chosen = whom(question, outline);
  if (chosen === "maximin") return { maximin: true };
  if (chosen === "weights") return { [aim]: question.weights.trim() };
  return { [aim]: chosen === "welfare" ? chosen : playerWord(outline, chosen) };
}

function constraints({ atLeast }: Question, outline: Outline): string[] | undefined {
  const constraint = (payoff: string, player: number) =>
    payoff.trim() ? [`${playerWord(outline, player)}=${payoff.trim()}`] : [];
  const all = atLeast.slice(0, outline.players.length).flatMap(constraint);
  return all.length > 0 ? all : undefined;
}

const unless = (usual: string, value: string) => (value === usual ? undefined : value);

export function commandOf(question: Question, outline: Outline): Command {
  const limit = { time_limit: unless("", question.timeLimit.trim()) };
  const solving = { informed: question.informed && outline.hasState, ...limit, ...BACKEND };
  const tables = ["html", "text", "json", "csv", "latex"];
  switch (question.kind) {
    case "find": {
      const method = question.approximate ? "approximate" : undefined;
      return {
        name: "solve",
        formats: ["text", "json", "device"],
        settings: { method, ...solving },
      };
    }
    case "best": {
      const settings = {
        ...objective(question, outline, question.aim),
        concept: unless("efpce", question.concept),
        at_least: constraints(question, outline),
      };
      return {
        name: "solve",
        formats: ["text", "json", "device", "proof"],
        settings: { ...settings, ...solving },
      };
    }
    case "classify":
      return {
        name: "classify",
        formats: ["html", "text", "json"],
        settings: limit,
        device: deviceFile(question, outline),
      };
    case "equilibria":
      return {
        name: "equilibria",
        formats: tables,
        settings: { concept: question.refinement, pure: question.pure, ...limit },
      };
    case "compare":
      return {
        name: "compare",
        formats: tables,
        settings: { ...objective(question, outline, "maximize"), ...solving },
      };
  }
}
