// All that a user has entered. It comes back from links, so its shape is checked.
//
// Links must keep opening: a key may be added, with a default, but none may change its meaning.

import * as v from "valibot";

/** The largest game that the forms and editors hold. */
export const MOST_NODES = 1500;
export const MOST_PLAYERS = 12;
export const MOST_STRATEGIES = 30;

const text = v.optional(v.string(), "");
const flag = v.optional(v.boolean(), false);
const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const list = <T extends v.GenericSchema>(item: T, most: number) =>
  v.pipe(v.array(item), v.minLength(1), v.maxLength(most));

const Example = v.object({ family: v.string(), values: v.record(v.string(), v.string()) });

const File = v.object({
  name: v.string(),
  text,
  /** In place of the text: a file that is not UTF-8, in base 64. */
  bytes: v.optional(
    v.pipe(
      v.string(),
      v.regex(/^[A-Za-z0-9+/]*={0,2}$/),
      v.check(({ length }) => length % 4 === 0),
    ),
  ),
  oneMatrix: v.optional(v.picklist(["", "zero_sum", "symmetric"]), ""),
  layout: text,
  sheet: text,
  literalNumbers: flag,
});

const strategies = list(v.string(), MOST_STRATEGIES);
const pair = v.tuple([v.string(), v.string()]);
const Table = v.pipe(
  v.object({
    title: text,
    players: pair,
    rows: strategies,
    columns: strategies,
    cells: v.array(v.array(pair)),
  }),
  v.check(
    ({ rows, columns, cells }) =>
      cells.length === rows.length && cells.every((row) => row.length === columns.length),
  ),
);

const Node = v.variant("kind", [
  v.object({ kind: v.literal("move"), infoset: index }),
  v.object({
    kind: v.literal("chance"),
    branches: list(v.object({ label: v.string(), probability: v.string() }), MOST_NODES),
  }),
  v.object({ kind: v.literal("leaf"), payoffs: v.array(v.string()) }),
]);

const TreeParts = v.object({
  title: text,
  players: list(v.string(), MOST_PLAYERS),
  infosets: v.array(
    v.object({ player: index, label: v.string(), actions: list(v.string(), MOST_NODES) }),
  ),
  /** In preorder. */
  nodes: list(Node, MOST_NODES),
});

/** Whether every index is in range, and the nodes make just one tree. */
function isWhole({ players, infosets, nodes }: Tree): boolean {
  let open = 1;
  for (const node of nodes) {
    if (open-- === 0 || (node.kind === "leaf" && node.payoffs.length !== players.length))
      return false;
    if (node.kind === "chance") open += node.branches.length;
    if (node.kind === "move") open += infosets[node.infoset]?.actions.length ?? Infinity;
  }
  return open === 0 && infosets.every(({ player }) => player < players.length);
}

const Question = v.object({
  kind: v.optional(v.picklist(["find", "best", "classify", "equilibria", "compare"]), "find"),
  approximate: flag,
  informed: flag,
  aim: v.optional(v.picklist(["maximize", "minimize"]), "maximize"),
  /** A player's index, or another value. */
  whom: v.optional(v.union([index, v.picklist(["welfare", "maximin", "weights"])]), "welfare"),
  weights: text,
  concept: v.optional(v.string(), "efpce"),
  /** By player. */
  atLeast: v.optional(v.array(v.string()), []),
  refinement: v.optional(v.string(), "nash"),
  pure: flag,
  /** An action's index or the probabilities, by `profileKey`. */
  profile: v.optional(v.record(v.string(), v.union([index, v.array(v.string())])), {}),
  hasDevice: flag,
  device: text,
  timeLimit: text,
});

/** A link has only the source that is in use. */
export const SavedWork = v.object({
  source: v.picklist(["example", "file", "table", "tree"]),
  example: v.optional(Example),
  file: v.optional(File),
  table: v.optional(Table),
  tree: v.optional(v.pipe(TreeParts, v.check(isWhole))),
  question: v.optional(Question, {}),
});

export type SavedWork = v.InferOutput<typeof SavedWork>;
export type Work = Required<SavedWork>;
export type Example = Work["example"];
export type File = Work["file"];
export type Table = Work["table"];
export type Tree = v.InferOutput<typeof TreeParts>;
export type Question = Work["question"];

export const textFile = (name: string, text: string): File => v.parse(File, { name, text });
export const firstQuestion = (): Question => v.parse(Question, {});
