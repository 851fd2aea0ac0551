// The library's families of games, with their parameters.

import type { VNode } from "preact";

import type { Family } from "../solver/protocol";
import type { Example } from "../work/schema";
import { Field, Input, Select, sentence } from "./controls";

interface Props {
  example: Example;
  onEdit: (example: Example, field?: string) => void;
  /** The message of the error on show. */
  error?: string;
}

const words = (name: string) =>
  name[0]!.toUpperCase() + name.slice(1).replaceAll("_", " ").replace(/\d+$/, " $&");

export function ExampleEditor({ example, onEdit, error }: Props): VNode {
  const family = CATALOGUE.families.find(({ name }) => name === example.family);
  const parameter = ({ name, summary, default: usual, range }: Family["parameters"][number]) => {
    const value = example.values[name] ?? "";
    const set = (given: string) =>
      onEdit({ ...example, values: { ...example.values, [name]: given } }, name);
    const options = range.split(" or ").map((word) => [word === usual ? "" : word, word] as const);
    const isAtFault = value !== "" && error?.split(/\W/).includes(name);
    return (
      <Field
        key={name}
        label={name.replaceAll("_", " ")}
        hint={options.length > 1 ? summary : `${summary}; ${range.replaceAll(" ", "\u00a0")}`}
      >
        {options.length > 1 ? (
          <Select name={name} value={value} options={options} onChange={set} />
        ) : (
          <Input
            name={name}
            value={value}
            placeholder={usual}
            isAtFault={isAtFault}
            onInput={set}
          />
        )}
      </Field>
    );
  };
  return (
    <>
      <Select
        name="Example"
        value={example.family}
        options={CATALOGUE.families.map(({ name }) => [name, words(name)] as const)}
        onChange={(name) => onEdit({ family: name, values: {} })}
      />
      {family && <p>{sentence(family.summary)}</p>}
      {family?.parameters.map(parameter)}
      <p class="note">To change more than that, use “Edit” above the drawing.</p>
    </>
  );
}
