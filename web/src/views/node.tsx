// The form for one node of the tree.

import type { VNode } from "preact";

import { type Path, type Subtree, describe, moveLabels } from "../game/tree";
import {
  type Mover,
  joining,
  withMoveLabel,
  withMover,
  withNewMove,
  withNumber,
  withoutMove,
} from "../game/tree-edits";
import type { Node } from "../solver/protocol";
import type { Tree } from "../work/schema";
import { Field, Input, type Option, Player, Segments, Select, Sign } from "./controls";

export type EditTree = (tree: Tree, field?: string) => void;

interface Props {
  tree: Tree;
  /** Every node, and the one to edit. */
  all: Subtree[];
  at: Subtree;
  onEdit: EditTree;
  onSelect: (path: Path) => void;
  faultyField?: number;
}

const playerName = ({ players }: Tree, player: number) => players[player] || `Player ${player + 1}`;
const moverOf = (tree: Tree, node: Node): Mover =>
  node.kind === "move" ? tree.infosets[node.infoset]!.player : node.kind;

function InfosetFields({ tree, all, at, onEdit, infoset }: Props & { infoset: number }): VNode {
  const own = tree.infosets[infoset]!;
  const options: Option<number | "alone">[] = [["alone", "no other node"]];
  for (const { node, path, index } of all) {
    if (node.kind !== "move" || index === at.index || moverOf(tree, node) !== own.player) continue;
    if (options.some(([listed]) => listed === node.infoset)) continue;
    const { label } = tree.infosets[node.infoset]!;
    options.push([
      node.infoset,
      `the node ${describe(tree, all[0]!, path)}${label && ` (${label})`}`,
    ]);
  }
  const join = (chosen: number | "alone") =>
    onEdit(
      chosen === "alone" ? withMover(tree, at.path, own.player) : joining(tree, at.path, chosen),
    );
  const rename = (label: string) =>
    onEdit(
      { ...tree, infosets: tree.infosets.with(infoset, { ...own, label }) },
      `infoset ${infoset}`,
    );
  return (
    <>
      <h3>Information set</h3>
      <Field
        label="shared with"
        hint={`${playerName(tree, own.player)} cannot tell such nodes apart`}
      >
        <Select
          name="Shared with"
          value={options.some(([listed]) => listed === infoset) ? infoset : "alone"}
          options={options}
          onChange={join}
        />
      </Field>
      <Field label="name">
        <Input
          name="Name of the information set"
          value={own.label}
          placeholder="optional"
          onInput={rename}
        />
      </Field>
    </>
  );
}

function Moves({ tree, at, onEdit, onSelect, faultyField }: Props): VNode {
  const { node, path, children } = at;
  const noun = node.kind === "chance" ? "outcome" : "action";
  const next = ({ node }: Subtree) =>
    node.kind === "leaf"
      ? node.payoffs.join(", ")
      : node.kind === "chance"
        ? "Chance"
        : playerName(tree, tree.infosets[node.infoset]!.player);
  return (
    <>
      <h3>{node.kind === "chance" ? "Outcomes and their probabilities" : "Actions"}</h3>
      {moveLabels(tree, node).map((label, move) => (
        <div key={move} class="row move">
          <Input
            name={`Name of ${noun} ${move + 1}`}
            value={label}
            onInput={(given) =>
              onEdit(withMoveLabel(tree, path, move, given), `label ${at.index} ${move}`)
            }
          />
          {node.kind === "chance" && (
            <Input
              class="number"
              name={`Probability of outcome ${move + 1}`}
              value={node.branches[move]!.probability}
              isAtFault={faultyField === move}
              onInput={(given) =>
                onEdit(withNumber(tree, path, move, given), `number ${at.index} ${move}`)
              }
            />
          )}
          <button
            type="button"
            class="next"
            aria-label={`Go to the node after ${label}`}
            onClick={() => onSelect([...path, move])}
          >
            → <bdi>{next(children[move]!)}</bdi>
          </button>
          <Sign
            name={`Remove ${noun} ${move + 1}`}
            sign="×"
            disabled={children.length === 1}
            onClick={() => onEdit(withoutMove(tree, path, move))}
          />
        </div>
      ))}
      <div class="row">
        <button type="button" onClick={() => onEdit(withNewMove(tree, path))}>
          Add an {noun}
        </button>
      </div>
    </>
  );
}

function Payoffs({ tree, at, onEdit, faultyField, payoffs }: Props & { payoffs: string[] }): VNode {
  return (
    <>
      <h3>Payoffs</h3>
      {payoffs.map((payoff, player) => (
        <Field key={player} label={<Player index={player} name={playerName(tree, player)} />}>
          <Input
            name={`Payoff of ${playerName(tree, player)}`}
            value={payoff}
            isAtFault={faultyField === player}
            onInput={(given) =>
              onEdit(withNumber(tree, at.path, player, given), `number ${at.index} ${player}`)
            }
          />
        </Field>
      ))}
    </>
  );
}

export function NodeEditor(props: Props): VNode {
  const { tree, at, onEdit } = props;
  const movers: Option<Mover>[] = [
    ...tree.players.map((_, player) => [player, playerName(tree, player)] as const),
    ["chance", "Chance"],
    ["leaf", "Nobody"],
  ];
  return (
    <div id="node">
      <h3>Who moves here?</h3>
      <Segments
        name="Who moves here?"
        value={moverOf(tree, at.node)}
        options={movers}
        onChange={(mover) => onEdit(withMover(tree, at.path, mover))}
      />
      {at.node.kind === "leaf" ? (
        <Payoffs {...props} payoffs={at.node.payoffs} />
      ) : (
        <Moves {...props} />
      )}
      {at.node.kind === "move" && <InfosetFields {...props} infoset={at.node.infoset} />}
    </div>
  );
}
