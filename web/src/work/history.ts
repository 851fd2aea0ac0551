// Undo and redo, for the game.

import type { Question, Work } from "./schema";

const MOST_STEPS = 200;

export interface History {
  work: Work;
  past: Work[];
  future: Work[];
  /** The field that was typed in last. Further typing there is the same step. */
  field?: string;
  /** Whether the game came from a link or from storage, and has not been touched. */
  isUnasked: boolean;
}

export type Change =
  | { edit: Partial<Work>; field?: string }
  | { open: Partial<Work> }
  | { question: Partial<Question> }
  | "undo"
  | "redo";

export function changed(history: History, change: Change): History {
  const { work, past, future } = history;
  const returning = (to: Work) => ({ work: { ...to, question: work.question }, isUnasked: true });
  if (change === "undo") {
    return past[0]
      ? { ...returning(past[0]), past: past.slice(1), future: [work, ...future] }
      : history;
  } else if (change === "redo") {
    return future[0]
      ? { ...returning(future[0]), past: [work, ...past], future: future.slice(1) }
      : history;
  } else if ("question" in change) {
    return { ...history, work: { ...work, question: { ...work.question, ...change.question } } };
  }
  const stepped = [work, ...past].slice(0, MOST_STEPS);
  if ("open" in change)
    return { work: { ...work, ...change.open }, past: stepped, future: [], isUnasked: true };
  const { edit, field } = change;
  const isSameStep = field !== undefined && field === history.field;
  return {
    work: { ...work, ...edit },
    past: isSameStep ? past : stepped,
    future: [],
    field,
    isUnasked: false,
  };
}
