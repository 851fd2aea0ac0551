// The panel in which a question is put, followed and stopped.

import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { whom } from "../ask/command";
import type { Asking, Progress } from "../ask/use-asking";
import type { Outline } from "../solver/protocol";
import type { Question } from "../work/schema";
import { Check, Field, Input, type Option, Player, Select, sentence } from "./controls";
import { Profile } from "./profile";

interface Props {
  question: Question;
  outline?: Outline;
  onChange: (part: Partial<Question>) => void;
  asking: Asking;
  /** Absent while the game has an error. */
  onAsk?: () => void;
}

/** Each question, its button, and what it means. */
const KINDS: Record<Question["kind"], [string, string, string]> = {
  find: [
    "Find a credible mediator",
    "Find",
    "Advice that everybody wants to follow everywhere, even after somebody’s hand has trembled.",
  ],
  best: ["Find the best mediator", "Find", ""],
  classify: [
    "Is this profile an equilibrium?",
    "Judge",
    "And of what kind: from Nash to sequential, perfect and correlated.",
  ],
  equilibria: [
    "List the equilibria",
    "List",
    "Without a mediator, by outcome, with the beliefs that support them.",
  ],
  compare: [
    "Compare the concepts",
    "Compare",
    "The worst and the best value without a mediator, and under each kind of mediator.",
  ],
};

/** The concepts in plain words. One that is not here goes by its name. */
const CONCEPTS: Partial<Record<string, string>> = {
  efpce: "credible ones (EFPCE)",
  limit: "their limits (limit)",
  efce: "all mediators (EFCE)",
  nfce: "Aumann’s (NFCE)",
  efcce: "coarse, by move (EFCCE)",
  nfcce: "coarse (NFCCE)",
  nash: "Nash",
  "weak-perfect-bayesian": "weak perfect Bayesian",
  perfect: "trembling-hand perfect",
};
const concepts = (names: string[]) => names.map((name) => [name, CONCEPTS[name] ?? name] as const);

const AIMS = [
  ["maximize", "the best"],
  ["minimize", "the worst"],
] as const;

function Objective({ question, outline, onChange }: Props): VNode {
  const options: Option<Question["whom"]>[] = [
    ["welfare", "everybody (welfare)"],
    ...(outline?.players.entries() ?? []),
    ...(question.kind === "best" ? [["maximin", "whoever is worst off"] as const] : []),
    ["weights", "a weighted sum…"],
  ];
  const chosen = whom(question, outline);
  return (
    <>
      <Field label="for">
        <Select
          name="For whom"
          value={chosen}
          options={options}
          onChange={(whom) => onChange({ whom })}
        />
      </Field>
      {chosen === "weights" && (
        <Field label="weights">
          <Input
            name="Weights"
            value={question.weights}
            placeholder="2, 1"
            onInput={(weights) => onChange({ weights })}
          />
        </Field>
      )}
    </>
  );
}

function Limits({ question, outline, onChange }: Props): VNode {
  const players = outline?.players ?? [];
  const limit = (player: number) => question.atLeast[player] ?? "";
  return (
    <>
      {question.whom !== "maximin" && (
        <Field label="find">
          <Select
            name="Best or worst"
            value={question.aim}
            options={AIMS}
            onChange={(aim) => onChange({ aim })}
          />
        </Field>
      )}
      {players.map((name, player) => (
        <Field key={player} label={<Player index={player} name={name} />}>
          <Input
            name={`Least payoff of ${name}`}
            placeholder="must get at least…"
            value={limit(player)}
            onInput={(given) =>
              onChange({ atLeast: players.map((_, own) => (own === player ? given : limit(own))) })
            }
          />
        </Field>
      ))}
    </>
  );
}

function Working({ phase, started, isStopping }: Progress): VNode {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(performance.now()), 500);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.floor((performance.now() - started) / 1000);
  return (
    <p id="progress" class="note">
      <progress aria-label="Working" /> {seconds} s:{" "}
      {isStopping ? "stopping, with the best answer so far" : phase}
    </p>
  );
}

/** The settings out of sight that change the answer. */
function hiddenSettings({ kind, approximate, aim, whom, atLeast, timeLimit }: Question): string[] {
  return [
    kind === "find" && approximate && "approximate",
    kind === "best" && aim === "minimize" && whom !== "maximin" && "the worst",
    kind === "best" && atLeast.some(Boolean) && "least payoffs",
    timeLimit && "time limit",
  ].filter((words): words is string => Boolean(words));
}

export function QuestionPanel(props: Props): VNode {
  const { question, onChange, asking, onAsk } = props;
  const { kind } = question;
  const { progress, failure, stop } = asking;
  const [, verb, meaning] = KINDS[kind];
  const kinds = Object.entries(KINDS).map(
    ([own, [words]]) => [own as Question["kind"], words] as const,
  );
  const hasMediator = kind !== "classify" && kind !== "equilibria";
  const hidden = hiddenSettings(question).join(", ");
  const submit = (event: Event) => {
    event.preventDefault();
    onAsk?.();
  };
  return (
    <form id="question" class="panel" aria-labelledby="question-heading" onSubmit={submit}>
      <h2 id="question-heading">Question</h2>
      <Select
        name="Question"
        value={kind}
        options={kinds}
        onChange={(kind) => onChange({ kind })}
      />
      <div class="body">
        {meaning && <p class="note">{meaning}</p>}
        {(kind === "best" || kind === "compare") && <Objective {...props} />}
        {kind === "best" && (
          <Field label="among">
            <Select
              name="Among"
              value={question.concept}
              options={concepts(CATALOGUE.concepts)}
              onChange={(concept) => onChange({ concept })}
            />
          </Field>
        )}
        {hasMediator && props.outline?.hasState && (
          <Check value={question.informed} onChange={(informed) => onChange({ informed })}>
            Informed: sees what chance draws first
          </Check>
        )}
        {kind === "classify" && <Profile {...props} />}
        {kind === "equilibria" && (
          <>
            <Field label="of the kind">
              <Select
                name="Kind of equilibrium"
                value={question.refinement}
                options={concepts(CATALOGUE.refinements)}
                onChange={(refinement) => onChange({ refinement })}
              />
            </Field>
            <Check value={question.pure} onChange={(pure) => onChange({ pure })}>
              Only pure ones
            </Check>
          </>
        )}
        <details id="more">
          <summary>More{hidden && `: ${hidden}`}</summary>
          {kind === "find" && (
            <Check
              value={question.approximate}
              onChange={(approximate) => onChange({ approximate })}
            >
              Approximate, with a measured error: for large games
            </Check>
          )}
          {kind === "best" && <Limits {...props} />}
          <Field label="time limit">
            <Input
              name="Time limit"
              value={question.timeLimit}
              placeholder={
                kind === "find" || kind === "classify" ? "none, or seconds" : "60 seconds"
              }
              onInput={(timeLimit) => onChange({ timeLimit })}
            />
          </Field>
        </details>
      </div>
      <div role="alert">
        {failure && (
          <p id="failure" class="fault">
            {sentence(failure.message)}
          </p>
        )}
      </div>
      <div class="row go">
        <button
          id="ask"
          type={progress ? "button" : "submit"}
          class="main"
          disabled={!progress && !onAsk}
          onClick={progress && ((event) => (event.preventDefault(), stop()))}
        >
          {!progress ? verb : progress.isStopping ? "Give up" : "Stop"}
        </button>
        {progress ? (
          <Working {...progress} />
        ) : (
          !onAsk && <p class="note">The game has an error.</p>
        )}
      </div>
    </form>
  );
}
