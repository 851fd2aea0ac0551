// The form for a profile that is to be judged.

import type { VNode } from "preact";

import { type Choice, choiceAt, listedInfosets, profileKey } from "../ask/profile";
import type { Outline } from "../solver/protocol";
import type { Question } from "../work/schema";
import { Check, Field, FileButton, Input, type Option, Player, Select } from "./controls";

interface Props {
  question: Question;
  outline?: Outline;
  onChange: (part: Partial<Question>) => void;
}

function Choices({ question, outline, onChange }: Required<Props>): VNode {
  const infosets = listedInfosets(outline) ?? [];
  const choose = (changed: number, choice: Choice) => {
    const entries = infosets.map(
      (own, at) =>
        [profileKey(own, at), at === changed ? choice : choiceAt(question, own, at)] as const,
    );
    onChange({ profile: Object.fromEntries(entries.filter(([, own]) => own !== 0)) });
  };
  const row = (infoset: (typeof infosets)[number], index: number) => {
    const { player, title, actions } = infoset;
    const [choice, name] = [
      choiceAt(question, infoset, index),
      `${outline.players[player]} at ${title}`,
    ];
    const options: Option<number | "mix">[] = [...actions.entries(), ["mix", "a mix…"]];
    const mix = typeof choice === "number" ? undefined : choice;
    return (
      <div key={index}>
        <Field
          label={
            <Player index={player} name={outline.isMatrix ? outline.players[player] : title} />
          }
        >
          <Select<number | "mix">
            name={name}
            value={typeof choice === "number" ? choice : "mix"}
            options={options}
            onChange={(chosen) =>
              choose(index, chosen === "mix" ? actions.map(() => `1/${actions.length}`) : chosen)
            }
          />
        </Field>
        {mix && (
          <div class="mix">
            {mix.map((probability, action) => (
              <label key={action}>
                <bdi>{actions[action]}</bdi>
                <Input
                  class="number"
                  name={`${name}: ${actions[action]}`}
                  value={probability}
                  onInput={(given) => choose(index, mix.with(action, given))}
                />
              </label>
            ))}
          </div>
        )}
      </div>
    );
  };
  const rows = infosets.map((infoset, index) => ({
    player: infoset.player,
    row: row(infoset, index),
  }));
  return <>{rows.sort((a, b) => a.player - b.player).map(({ row }) => row)}</>;
}

export function Profile({ question, outline, onChange }: Props): VNode {
  if (!outline) return <p class="note">The choices appear here once the game is read.</p>;
  const hasForm = listedInfosets(outline) !== null;
  return (
    <>
      {hasForm && !question.hasDevice ? (
        <Choices question={question} outline={outline} onChange={onChange} />
      ) : (
        <>
          <textarea
            aria-label="The device’s text"
            rows={4}
            spellcheck={false}
            placeholder={
              'A device file, a matrix of joint probabilities, a line NE,… of Gambit, or {"recommend": {"infoset": "action", …}}'
            }
            value={question.device}
            onInput={({ currentTarget }) => onChange({ device: currentTarget.value })}
          />
          <div class="row">
            <FileButton onFile={(file) => void file.text().then((device) => onChange({ device }))}>
              Open a device…
            </FileButton>
          </div>
        </>
      )}
      {hasForm && (
        <Check value={question.hasDevice} onChange={(hasDevice) => onChange({ hasDevice })}>
          Give it as text: correlated, or with beliefs
        </Check>
      )}
    </>
  );
}
