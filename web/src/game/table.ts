// The payoff table, and the tree that it stands for.

import type { Node, Outline } from "../solver/protocol";
import { MOST_STRATEGIES, type Table, type Tree } from "../work/schema";

type Cell = [string, string];

/** The row player moves first, and the column player does not see how. */
export function tableAsTree({ title, players, rows, columns, cells }: Table): Tree {
  const row = (own: Cell[]): Node[] => [
    { kind: "move", infoset: 1 },
    ...own.map((payoffs): Node => ({ kind: "leaf", payoffs })),
  ];
  const infosets = [rows, columns].map((actions, player) => ({ player, label: "choice", actions }));
  return { title, players, infosets, nodes: [{ kind: "move", infoset: 0 }, ...cells.flatMap(row)] };
}

/** The index of a cell among the nodes of `tableAsTree`. */
export function nodeOfCell(columns: number, row: number, column: number): number {
  return 2 + row * (columns + 1) + column;
}

/** The table of a game that is a small one of two players. */
export function tableOf({ title, players, isMatrix, infosets, nodes }: Outline): Table | undefined {
  const [rows, columns] = (infosets ?? []).map(({ actions }) => actions);
  if (!isMatrix || players.length !== 2 || !nodes || !rows || !columns) return undefined;
  if (Math.max(rows.length, columns.length) > MOST_STRATEGIES) return undefined;
  const payoffs = nodes.flatMap((node) => (node.kind === "leaf" ? [node.payoffs as Cell] : []));
  const cells = rows.map((_, row) =>
    payoffs.slice(row * columns.length, (row + 1) * columns.length),
  );
  return { title, players: players as Cell, rows, columns, cells };
}

const zeros = (): Cell => ["0", "0"];

function freshLabel(stem: string, used: string[]): string {
  let number = used.length + 1;
  while (used.includes(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}

export function withNewRow(table: Table): Table {
  return {
    ...table,
    rows: [...table.rows, freshLabel("r", table.rows)],
    cells: [...table.cells, table.columns.map(zeros)],
  };
}

export function withNewColumn(table: Table): Table {
  const columns = [...table.columns, freshLabel("c", table.columns)];
  return { ...table, columns, cells: table.cells.map((row) => [...row, zeros()]) };
}

export function withoutRow(table: Table, row: number): Table {
  return { ...table, rows: table.rows.toSpliced(row, 1), cells: table.cells.toSpliced(row, 1) };
}

export function withoutColumn(table: Table, column: number): Table {
  return {
    ...table,
    columns: table.columns.toSpliced(column, 1),
    cells: table.cells.map((row) => row.toSpliced(column, 1)),
  };
}

export function withPayoff(
  table: Table,
  row: number,
  column: number,
  player: number,
  payoff: string,
): Table {
  const cell = table.cells[row]![column]!.with(player, payoff) as Cell;
  return { ...table, cells: table.cells.with(row, table.cells[row]!.with(column, cell)) };
}
