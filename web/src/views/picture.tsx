// The pane with the last good game: its drawing, and the ways to edit or download it.

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";

import { exported } from "../game/export";
import type { Game } from "../game/read";
import { faultIn } from "../game/ron";
import { stem } from "../game/source";
import { tableOf } from "../game/table";
import { type Path, along, describe, subtrees, treeOf } from "../game/tree";
import type { Reading } from "../game/use-reading";
import { MOST_PLAYERS, type Work, textFile } from "../work/schema";
import { Menu, Notes } from "./controls";
import { type Report, gameDownloads } from "./downloads";
import { Drawing, type Picking } from "./drawing";

interface Props {
  reading: Reading;
  /** The selected node, while the tree's editor is in use. */
  selected?: Path;
  onSelect: (path: Path) => void;
  onEdit: (edit: Partial<Work>) => void;
  report: Report;
}

const STATES = {
  loading: "Loading the solver…",
  reading: "Reading the game…",
  postponed: "",
  done: "",
};

const counted = (count: number, noun: string) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function edits(
  { source, outline }: Game,
  { onEdit, report }: Props,
): [string, (() => void) | undefined][] {
  const [table, tree] = [
    tableOf(outline),
    outline.players.length <= MOST_PLAYERS ? treeOf(outline) : undefined,
  ];
  const asText = async () => {
    const { text, notes } = await exported(source, { command: "convert", formats: ["ron"] });
    onEdit({ source: "file", file: textFile(`${stem(source)}.ron`, text) });
    return notes;
  };
  return [
    ["As a tree, by clicking", tree && (() => onEdit({ source: "tree", tree }))],
    ["As a table", table && (() => onEdit({ source: "table", table }))],
    ["As text", () => report(asText())],
  ];
}

/** The drawing may be older than the editor's tree, so a node is found in one from the other by its path. */
function usePicking({
  reading: { game, refused },
  selected,
  onSelect,
}: Props): Picking | undefined {
  const tree = game?.source.tree;
  const nodes = useMemo(() => (tree ? subtrees(tree) : []), [tree]);
  const names = useMemo(() => nodes.map(({ path }) => describe(tree!, nodes[0]!, path)), [nodes]);
  if (!selected || !nodes[0]) return undefined;
  const drawn = (path: Path) => along(nodes[0]!, path).at(-1)!.index;
  const draft = refused?.source.tree;
  const faulty = draft && subtrees(draft)[faultIn(draft, refused.failure).node ?? -1];
  return {
    names,
    selected: drawn(selected),
    faulty: faulty && drawn(faulty.path),
    onPick: (node) => onSelect(nodes[node]!.path),
  };
}

export function Picture(props: Props): VNode {
  const { game, refused, state, insist } = props.reading;
  const picking = usePicking(props);
  const { title, players, nodeCount, infosetCount } = game?.outline ?? {};
  return (
    <section id="picture" class="pane" aria-label="The game’s drawing" data-state={state}>
      <div class="bar">
        <div class="title">
          <h2>
            <bdi>{title || (game ? "Untitled game" : "No game yet")}</bdi>
          </h2>
          {players && (
            <p id="facts" class="note">
              {counted(players.length, "player")}, {counted(nodeCount!, "node")},{" "}
              {counted(infosetCount!, "information set")}
            </p>
          )}
        </div>
        <span class="note pending" role="status">
          {STATES[state]}
        </span>
        {game && <Menu name="Edit" items={edits(game, props)} />}
        {game && <Menu name="Download" items={gameDownloads(game, props.report)} />}
      </div>
      {state === "postponed" && (
        <p class="notice">
          This game is large, and takes a while to read.{" "}
          <button type="button" onClick={insist}>
            Read it
          </button>
        </p>
      )}
      {game && (refused || state === "postponed") && (
        <p class="notice">This is the last game that could be read.</p>
      )}
      {game && <Notes notes={game.notes} />}
      {game && <Drawing svg={game.svg} picking={picking} />}
      {picking && (
        <p class="note hint">
          Click a node to edit it. A dot is the end of a play: give it a mover, and the tree grows.
        </p>
      )}
    </section>
  );
}
