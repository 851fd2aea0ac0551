// What each button of the tree's editor does.

import type { Branch } from "../solver/protocol";
import type { Tree } from "../work/schema";
import { type Path, edited, leaf, moveLabels } from "./tree";

/** A player's index, or another kind of node. */
export type Mover = number | "chance" | "leaf";

/** The first labels among a, b, …, z, a2, … that the tree does not use. */
function freshLabels(tree: Tree, count: number): string[] {
  const [used, fresh] = [
    new Set(tree.nodes.flatMap((node) => moveLabels(tree, node))),
    [] as string[],
  ];
  for (let at = 0; fresh.length < count; at++) {
    const label = String.fromCharCode(97 + (at % 26)) + (at < 26 ? "" : Math.floor(at / 26) + 1);
    if (!used.has(label)) fresh.push(label);
  }
  return fresh;
}

const even = (labels: string[]): Branch[] =>
  labels.map((label) => ({ label, probability: `1/${labels.length}` }));
const isEven = (branches: Branch[]) =>
  branches.every(({ probability }) => probability === `1/${branches.length}`);

/** A player's node gets an infoset of its own. The subtrees stay, unless the node becomes a leaf. */
export function withMover(tree: Tree, path: Path, mover: Mover): Tree {
  return edited(tree, path, (at, copy) => {
    const labels = at.node.kind === "leaf" ? freshLabels(copy, 2) : [...moveLabels(copy, at.node)];
    if (mover === "leaf") at.node = leaf(copy);
    else if (mover === "chance") at.node = { kind: "chance", branches: even(labels) };
    else
      at.node = {
        kind: "move",
        infoset: copy.infosets.push({ player: mover, label: "", actions: labels }) - 1,
      };
  });
}

/** The node takes the actions of the infoset that it joins. */
export function joining(tree: Tree, path: Path, infoset: number): Tree {
  return edited(tree, path, (at) => (at.node = { kind: "move", infoset }));
}

/** Every node of the infoset gets the new action. Even probabilities stay even. */
export function withNewMove(tree: Tree, path: Path): Tree {
  return edited(tree, path, ({ node }, copy) => {
    const label = freshLabels(copy, 1)[0]!;
    if (node.kind === "move") copy.infosets[node.infoset]!.actions.push(label);
    if (node.kind !== "chance") return;
    const labels = [...moveLabels(copy, node), label];
    node.branches = isEven(node.branches)
      ? even(labels)
      : [...node.branches, { label, probability: "0" }];
  });
}

/** Every node of the infoset loses the action, and the subtree after it. */
export function withoutMove(tree: Tree, path: Path, move: number): Tree {
  return edited(tree, path, ({ node, children }, copy, all) => {
    if (node.kind === "chance") {
      const rest = node.branches.toSpliced(move, 1);
      node.branches = isEven(node.branches) ? even(rest.map(({ label }) => label)) : rest;
      children.splice(move, 1);
    } else if (node.kind === "move") {
      copy.infosets[node.infoset]!.actions.splice(move, 1);
      for (const other of all) {
        if (other.node.kind === "move" && other.node.infoset === node.infoset)
          other.children.splice(move, 1);
      }
    }
  });
}

export function withMoveLabel(tree: Tree, path: Path, move: number, label: string): Tree {
  return edited(tree, path, ({ node }, copy) => {
    if (node.kind === "move") copy.infosets[node.infoset]!.actions[move] = label;
    if (node.kind === "chance") node.branches[move]!.label = label;
  });
}

/** Sets a leaf's payoff to a player, or the probability of a move of chance. */
export function withNumber(tree: Tree, path: Path, field: number, number: string): Tree {
  return edited(tree, path, ({ node }) => {
    if (node.kind === "leaf") node.payoffs[field] = number;
    if (node.kind === "chance") node.branches[field]!.probability = number;
  });
}

export function withNewPlayer(tree: Tree): Tree {
  const nodes = tree.nodes.map((node) =>
    node.kind === "leaf" ? { ...node, payoffs: [...node.payoffs, "0"] } : node,
  );
  return { ...tree, players: [...tree.players, `Player ${tree.players.length + 1}`], nodes };
}

/** The player must have no move. */
export function withoutPlayer(tree: Tree, gone: number): Tree {
  return {
    ...tree,
    players: tree.players.toSpliced(gone, 1),
    infosets: tree.infosets.map((own) =>
      own.player > gone ? { ...own, player: own.player - 1 } : own,
    ),
    nodes: tree.nodes.map((node) =>
      node.kind === "leaf" ? { ...node, payoffs: node.payoffs.toSpliced(gone, 1) } : node,
    ),
  };
}
