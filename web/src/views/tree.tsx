// The tree's editor: the way to the selected node, that node, and the players.

import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";

import type { Fault } from "../game/ron";
import { type Path, along, movesTo, subtrees } from "../game/tree";
import { withNewPlayer, withoutPlayer } from "../game/tree-edits";
import { FIRST_WORK } from "../work/first";
import { MOST_PLAYERS, type Tree } from "../work/schema";
import { Field, Input, Player, Sign } from "./controls";
import { type EditTree, NodeEditor } from "./node";

interface Props {
  tree: Tree;
  onEdit: EditTree;
  selected: Path;
  onSelect: (path: Path) => void;
  fault?: Fault;
}

function Players({ tree, onEdit }: Pick<Props, "tree" | "onEdit">): VNode {
  const { title, players, infosets } = tree;
  const isNeeded = (player: number) =>
    players.length === 1 || infosets.some((own) => own.player === player);
  return (
    <details id="players">
      <summary>Players and title</summary>
      {players.map((name, player) => (
        <div key={player} class="row">
          <Player index={player} />
          <Input
            name={`Player ${player + 1}`}
            value={name}
            onInput={(given) =>
              onEdit({ ...tree, players: players.with(player, given) }, `player ${player}`)
            }
          />
          <Sign
            name={
              isNeeded(player)
                ? `Player ${player + 1} is still in the game`
                : `Remove player ${player + 1}`
            }
            sign="×"
            disabled={isNeeded(player)}
            onClick={() => onEdit(withoutPlayer(tree, player))}
          />
        </div>
      ))}
      <Field label="title">
        <Input
          name="Title"
          value={title}
          onInput={(title) => onEdit({ ...tree, title }, "title")}
        />
      </Field>
      <div class="row">
        <button
          type="button"
          disabled={players.length >= MOST_PLAYERS}
          onClick={() => onEdit(withNewPlayer(tree))}
        >
          Add a player
        </button>
        <button type="button" class="quiet" onClick={() => onEdit(FIRST_WORK.tree)}>
          Start again
        </button>
      </div>
    </details>
  );
}

export function TreeEditor({ tree, onEdit, selected, onSelect, fault }: Props): VNode {
  const all = useMemo(() => subtrees(tree), [tree]);
  const at = along(all[0]!, selected).at(-1)!;
  const trail = useRef<HTMLElement>(null);
  // The button that led to a node may be gone there, so the keyboard goes on from the trail.
  const hasMoved = useRef(false);
  const move = (path: Path) => {
    hasMoved.current = true;
    onSelect(path);
  };
  useLayoutEffect(() => {
    if (hasMoved.current) trail.current!.querySelector<HTMLElement>("[aria-current=true]")!.focus();
    hasMoved.current = false;
  }, [selected]);

  return (
    <>
      <Players tree={tree} onEdit={onEdit} />
      <nav ref={trail} class="trail" aria-label="The way to the selected node">
        {["Start", ...movesTo(tree, all[0]!, at.path)].map((label, depth) => (
          <button
            key={depth}
            type="button"
            aria-current={depth === at.path.length}
            onClick={() => move(at.path.slice(0, depth))}
          >
            <bdi>{label}</bdi>
          </button>
        ))}
      </nav>
      <NodeEditor
        tree={tree}
        all={all}
        at={at}
        onEdit={onEdit}
        onSelect={move}
        faultyField={fault?.node === at.index ? fault.field : undefined}
      />
    </>
  );
}
