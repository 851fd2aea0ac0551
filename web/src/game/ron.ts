// A tree as a RON game with one node to a line, so that the place of an error names a node and a field.

import type { Failure, Node } from "../solver/protocol";
import type { Tree } from "../work/schema";
import { describe, subtrees } from "./tree";

const FIRST_NODE_LINE = 6;

/** An error in the editor's terms. */
export interface Fault {
  message: string;
  /** The index of the node at fault. */
  node?: number;
  /** The index of its payoff or probability. */
  field?: number;
}

function quoted(text: string): string {
  const escape = (letter: string) =>
    '"\\'.includes(letter) ? `\\${letter}` : `\\u{${letter.charCodeAt(0).toString(16)}}`;
  return `"${text.replace(/["\\\p{Cc}]/gu, escape)}"`;
}

const listed = (texts: string[]) => `[${texts.map(quoted).join(", ")}]`;

/** The line of a node, in parts. Each part but the first starts with a number. */
function parts(tree: Tree, node: Node): string[] {
  if (node.kind === "leaf") {
    const last = node.payoffs.length - 1;
    return [
      "    Pay([",
      ...node.payoffs.map((payoff, at) => quoted(payoff) + (at < last ? ", " : "]),")),
    ];
  } else if (node.kind === "chance") {
    const opening = (at: number) => `(${quoted(node.branches[at]!.label)}, `;
    const closing = (at: number) =>
      at + 1 < node.branches.length ? `), ${opening(at + 1)}` : ")]),";
    return [
      `    Chance(branches: [${opening(0)}`,
      ...node.branches.map(({ probability }, at) => quoted(probability) + closing(at)),
    ];
  }
  const { player, label, actions } = tree.infosets[node.infoset]!;
  return [
    `    Move(player: ${player + 1}, id: ${node.infoset}, infoset: ${quoted(label)}, actions: ${listed(actions)}),`,
  ];
}

export function treeAsRon(tree: Tree): string {
  const head = [
    "Game(",
    "  version: 1,",
    `  title: ${quoted(tree.title)},`,
    `  players: ${listed(tree.players)},`,
    "  nodes: [",
  ];
  return [...head, ...tree.nodes.map((node) => parts(tree, node).join("")), "  ],", ")", ""].join(
    "\n",
  );
}

/** What the solver's `failure` to read `treeAsRon(tree)` says of the tree. */
export function faultIn(tree: Tree, { message, position }: Failure): Fault {
  const all = subtrees(tree);
  const place = (line: string) =>
    describe(tree, all[0]!, all[Number(line) - FIRST_NODE_LINE]?.path ?? []);
  const placed = message.replace(
    / on lines (\d+) and (\d+)$/,
    (_, first: string, second: string) => ` (${place(first)}; ${place(second)})`,
  );
  const at = position && all[position[0] - FIRST_NODE_LINE];
  if (!at) return { message: placed };
  let end = 0;
  const part = parts(tree, at.node).findIndex(
    (text) => (end += Array.from(text).length) >= position[1],
  );
  return { message: placed, node: at.index, field: part > 0 ? part - 1 : undefined };
}
