// A game as a file or as text, and how a table in it is read.

import type { VNode } from "preact";

import type { Failure } from "../solver/protocol";
import { type File as GameFile, textFile } from "../work/schema";
import { Code } from "./code";
import { Check, Field, FileButton, Input, Select } from "./controls";

interface Props {
  file: GameFile;
  onEdit: (file: GameFile, field?: string) => void;
  onOpen: (file: File) => void;
  failure?: Failure;
  visits: number;
}

const ONE_MATRIX = [
  ["", "no"],
  ["zero_sum", "zero-sum"],
  ["symmetric", "symmetric"],
] as const;

export function FileEditor({ file, onEdit, onOpen, failure, visits }: Props): VNode {
  const set =
    <K extends keyof GameFile>(key: K) =>
    (value: GameFile[K]) =>
      onEdit({ ...file, [key]: value }, key);
  const layouts = [
    ["", "whichever fits"] as const,
    ...CATALOGUE.layouts.map((name) => [name, name] as const),
  ];
  return (
    <>
      <div class="row">
        <FileButton onFile={onOpen}>Open a file…</FileButton>
        <bdi class="name">{file.name}</bdi>
        <button type="button" class="quiet" onClick={() => onEdit(textFile("game.txt", ""))}>
          Clear
        </button>
      </div>
      {file.bytes === undefined ? (
        <Code text={file.text} onInput={set("text")} failure={failure} visits={visits} />
      ) : (
        <p>
          This file is not plain text, so it is read as it is. To change the game, use “Edit” above
          its drawing.
        </p>
      )}
      <p class="note">
        Drop or paste it anywhere: Gambit’s .efg, .nfg or .gbt, RON, or a payoff table from a
        spreadsheet, LaTeX or numpy.
      </p>
      <details id="reading">
        <summary>How to read it</summary>
        <Field label="one matrix" hint="if a cell has only the row player’s payoff">
          <Select
            name="One matrix"
            value={file.oneMatrix}
            options={ONE_MATRIX}
            onChange={set("oneMatrix")}
          />
        </Field>
        <Field label="layout" hint="for a table that can be read in several ways">
          <Select name="Layout" value={file.layout} options={layouts} onChange={set("layout")} />
        </Field>
        <Field label="sheet" hint="of a workbook, by name or number">
          <Input name="Sheet" value={file.sheet} onInput={set("sheet")} />
        </Field>
        <Check value={file.literalNumbers} onChange={set("literalNumbers")}>
          Take every decimal as written
        </Check>
      </details>
    </>
  );
}
