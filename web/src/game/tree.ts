// The tree that is built by clicking: finding its nodes, and editing them. Only the solver judges it.

import type { Infoset, Node, Outline } from "../solver/protocol";
import type { Tree } from "../work/schema";

/** The index of each move from the root to a node. It outlasts edits elsewhere. */
export type Path = number[];

/** A node with its subtrees. */
export interface Subtree {
  node: Node;
  /** Its place in preorder. */
  index: number;
  path: Path;
  children: Subtree[];
}

type Shape = Pick<Tree, "infosets" | "nodes">;

export function moveLabels({ infosets }: Pick<Tree, "infosets">, node: Node): string[] {
  if (node.kind === "move") return infosets[node.infoset]!.actions;
  return node.kind === "chance" ? node.branches.map(({ label }) => label) : [];
}

/** Every node with its subtrees, in preorder. */
export function subtrees(tree: Shape): Subtree[] {
  const all: Subtree[] = [];
  const grow = (path: Path): Subtree => {
    const subtree: Subtree = {
      node: tree.nodes[all.length]!,
      index: all.length,
      path,
      children: [],
    };
    all.push(subtree);
    subtree.children = moveLabels(tree, subtree.node).map((_, move) => grow([...path, move]));
    return subtree;
  };
  grow([]);
  return all;
}

/** The nodes from `root` along `path`, as far as that goes. */
export function along(root: Subtree, path: Path): Subtree[] {
  const line = [root];
  for (const move of path) {
    const child = line.at(-1)!.children[move];
    if (!child) break;
    line.push(child);
  }
  return line;
}

/** The labels of the moves that lead to `path`. */
export function movesTo(tree: Shape, root: Subtree, path: Path): string[] {
  const label = ({ node }: Subtree, depth: number) =>
    moveLabels(tree, node)[path[depth]!] || `#${path[depth]! + 1}`;
  return along(root, path).slice(0, -1).map(label);
}

export function describe(tree: Shape, root: Subtree, path: Path): string {
  return path.length === 0 ? "at the start" : `after ${movesTo(tree, root, path).join(", ")}`;
}

export function treeOf({ title, players, infosets, nodes }: Outline): Tree | undefined {
  if (!infosets || !nodes) return undefined;
  return {
    title,
    players,
    infosets: infosets.map(({ player, label, actions }) => ({ player, label, actions })),
    nodes,
  };
}

/** A copy of `tree` in which `change` was made. Nodes then get as many subtrees as they have moves. */
export function edited(
  tree: Tree,
  path: Path,
  change: (at: Subtree, copy: Tree, all: Subtree[]) => void,
): Tree {
  const copy = structuredClone(tree);
  const all = subtrees(copy);
  change(along(all[0]!, path).at(-1)!, copy, all);

  const [nodes, used] = [[] as Node[], [] as Infoset[]];
  const list = (subtree: Subtree | undefined) => {
    const node = subtree?.node ?? leaf(copy);
    if (node.kind === "move") {
      const infoset = copy.infosets[node.infoset]!;
      nodes.push({
        kind: "move",
        infoset: used.includes(infoset) ? used.indexOf(infoset) : used.push(infoset) - 1,
      });
    } else {
      nodes.push(node);
    }
    moveLabels(copy, node).forEach((_, move) => list(subtree?.children[move]));
  };
  list(all[0]);
  return { ...copy, infosets: used, nodes };
}

export const leaf = ({ players }: Tree): Node => ({
  kind: "leaf",
  payoffs: players.map(() => "0"),
});
