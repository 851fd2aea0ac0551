// The panel in which a game is brought, in one of four ways, with the error that it has.

import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { type Fault, faultIn } from "../game/ron";
import type { Source } from "../game/source";
import { type Path, subtrees } from "../game/tree";
import type { Reading } from "../game/use-reading";
import { MOST_NODES, type Tree, type Work } from "../work/schema";
import type { Workspace } from "../work/use-work";
import { Segments, sentence } from "./controls";
import { ExampleEditor } from "./example";
import { FileEditor } from "./file";
import { TableEditor } from "./table";
import { TreeEditor } from "./tree";

interface Props {
  workspace: Workspace;
  source: Source;
  reading: Reading;
  selected: Path;
  onSelect: (path: Path) => void;
  onOpen: (file: File) => void;
  warn: (message: string) => void;
}

const SOURCES = [
  ["example", "Example"],
  ["file", "File or text"],
  ["table", "Table"],
  ["tree", "Tree"],
] as const;

export function GamePanel({
  workspace,
  source,
  reading,
  selected,
  onSelect,
  onOpen,
  warn,
}: Props): VNode {
  const { work, past, future, change } = workspace;
  const { refused } = reading;
  const fault: Fault | undefined =
    refused &&
    (refused.source.tree ? faultIn(refused.source.tree, refused.failure) : refused.failure);
  const isCurrent = refused?.source === source;

  const editing =
    <K extends Work["source"]>(key: K) =>
    (value: Work[K], field?: string) =>
      change({ edit: { [key]: value }, field: field && `${key} ${field}` });
  const editTree = (tree: Tree, field?: string) =>
    tree.nodes.length > MOST_NODES
      ? warn(`This editor holds ${MOST_NODES} nodes at most.`)
      : editing("tree")(tree, field);

  const [visits, setVisits] = useState(0);
  const body = useRef<HTMLDivElement>(null);
  const visit = () => {
    if (work.source === "tree" && fault?.node !== undefined)
      onSelect(subtrees(work.tree)[fault.node]!.path);
    setVisits(visits + 1);
  };
  useLayoutEffect(
    () => body.current!.querySelector<HTMLElement>("[aria-invalid=true]")?.focus(),
    [visits],
  );
  const hasPlace =
    isCurrent &&
    (source.tree
      ? fault?.node !== undefined
      : refused.failure.position && work.file.bytes === undefined);

  const editors = {
    example: (
      <ExampleEditor example={work.example} onEdit={editing("example")} error={fault?.message} />
    ),
    file: (
      <FileEditor
        file={work.file}
        onEdit={editing("file")}
        onOpen={onOpen}
        failure={isCurrent ? refused.failure : undefined}
        visits={visits}
      />
    ),
    table: <TableEditor table={work.table} onEdit={editing("table")} fault={fault} />,
    tree: (
      <TreeEditor
        tree={work.tree}
        onEdit={editTree}
        selected={selected}
        onSelect={onSelect}
        fault={fault}
      />
    ),
  };
  return (
    <section id="game" class="panel" aria-labelledby="game-heading">
      <div class="bar">
        <h2 id="game-heading">Game</h2>
        <button
          type="button"
          class="quiet"
          aria-keyshortcuts="Control+Z"
          disabled={past.length === 0}
          onClick={() => change("undo")}
        >
          Undo
        </button>
        <button
          type="button"
          class="quiet"
          aria-keyshortcuts="Control+Shift+Z"
          disabled={future.length === 0}
          onClick={() => change("redo")}
        >
          Redo
        </button>
      </div>
      <Segments
        name="How to bring the game"
        value={work.source}
        options={SOURCES}
        onChange={(source) => change({ edit: { source } })}
      />
      <div ref={body} class="body">
        {editors[work.source]}
      </div>
      <div role="alert">
        {fault && (
          <div class="fault">
            <span id="fault">{sentence(fault.message)}</span>
            {hasPlace && (
              <button type="button" onClick={visit}>
                Show
              </button>
            )}
          </div>
        )}
      </div>
    </section>
  );
}
