// The profile that is entered action by action.

import type { Infoset, Outline } from "../solver/protocol";
import type { Question } from "../work/schema";

/** What is played at an infoset: an action's index, or each action's probability. */
export type Choice = Question["profile"][string];

/** The form lists no more infosets. */
const MOST_INFOSETS = 100;

/** A choice is kept for as long as its infoset has the same place and the same actions. */
export function profileKey({ actions }: Infoset, index: number): string {
  return JSON.stringify([index, ...actions]);
}

/** The first action, unless another choice was made. */
export function choiceAt({ profile }: Question, infoset: Infoset, index: number): Choice {
  return profile[profileKey(infoset, index)] ?? 0;
}

/** The infosets, if they are few enough for the form. */
export function listedInfosets({ infosets }: Outline): Outline["infosets"] {
  return infosets && infosets.length <= MOST_INFOSETS ? infosets : null;
}

/** The device that is to be judged: as typed, or else written from the form. */
export function deviceFile(
  question: Question,
  outline: Outline,
): { name: string; text: string; isTyped: boolean } {
  const infosets = listedInfosets(outline);
  if (question.hasDevice || !infosets)
    return { name: "device.txt", text: question.device, isTyped: true };
  const part = (player: number) =>
    infosets.flatMap((infoset, index) =>
      infoset.player === player ? [choiceAt(question, infoset, index)] : [],
    );
  const text = JSON.stringify({ recommend: outline.players.map((_, player) => part(player)) });
  return { name: "profile.json", text: `${text}\n`, isTyped: false };
}
