// The payoff table of two players.

import type { VNode } from "preact";

import type { Fault } from "../game/ron";
import {
  nodeOfCell,
  withNewColumn,
  withNewRow,
  withPayoff,
  withoutColumn,
  withoutRow,
} from "../game/table";
import { MOST_STRATEGIES, type Table } from "../work/schema";
import { Field, Input, Player, Sign, ink } from "./controls";

interface Props {
  table: Table;
  onEdit: (table: Table, field?: string) => void;
  fault?: Fault;
}

export function TableEditor({ table, onEdit, fault }: Props): VNode {
  const { title, players, rows, columns, cells } = table;
  const rename = (key: "players" | "rows" | "columns", at: number) => (label: string) =>
    onEdit({ ...table, [key]: table[key].with(at, label) }, `${key} ${at}`);
  const payoff = (row: number, column: number) => (value: string, player: number) => (
    <Input
      key={player}
      class={ink(player)}
      name={`Payoff of ${players[player]} at ${rows[row]}, ${columns[column]}`}
      value={value}
      isAtFault={fault?.node === nodeOfCell(columns.length, row, column) && fault.field === player}
      onInput={(given) =>
        onEdit(withPayoff(table, row, column, player, given), `${row} ${column} ${player}`)
      }
    />
  );
  return (
    <>
      <Field label="title">
        <Input
          name="Title"
          value={title}
          onInput={(title) => onEdit({ ...table, title }, "title")}
        />
      </Field>
      {["rows", "columns"].map((side, player) => (
        <Field key={side} label={<Player index={player} name={side} />}>
          <Input
            name={`Player of the ${side}`}
            value={players[player]!}
            onInput={rename("players", player)}
          />
        </Field>
      ))}
      <div class="sideways">
        <table class="payoffs">
          <thead>
            <tr>
              <td />
              {columns.map((label, column) => (
                <th key={column} scope="col">
                  <Input
                    class={ink(1)}
                    name={`Column ${column + 1}`}
                    value={label}
                    onInput={rename("columns", column)}
                  />
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((label, row) => (
              <tr key={row}>
                <th scope="row">
                  <Input
                    class={ink(0)}
                    name={`Row ${row + 1}`}
                    value={label}
                    onInput={rename("rows", row)}
                  />
                </th>
                {cells[row]!.map((cell, column) => (
                  <td key={column} class="cell">
                    <div>{cell.map(payoff(row, column))}</div>
                  </td>
                ))}
                <td>
                  <Sign
                    name={`Remove row ${row + 1}`}
                    sign="×"
                    disabled={rows.length === 1}
                    onClick={() => onEdit(withoutRow(table, row))}
                  />
                </td>
              </tr>
            ))}
            <tr>
              <td />
              {columns.map((_, column) => (
                <td key={column}>
                  <Sign
                    name={`Remove column ${column + 1}`}
                    sign="×"
                    disabled={columns.length === 1}
                    onClick={() => onEdit(withoutColumn(table, column))}
                  />
                </td>
              ))}
            </tr>
          </tbody>
        </table>
      </div>
      <div class="row">
        <button
          type="button"
          disabled={rows.length === MOST_STRATEGIES}
          onClick={() => onEdit(withNewRow(table))}
        >
          Add a row
        </button>
        <button
          type="button"
          disabled={columns.length === MOST_STRATEGIES}
          onClick={() => onEdit(withNewColumn(table))}
        >
          Add a column
        </button>
      </div>
      <p class="note">The row player’s payoff comes first. Numbers are exact: 3, -1/2, 0.25.</p>
    </>
  );
}
