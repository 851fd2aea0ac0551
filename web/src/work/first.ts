// What a first visit finds in each editor.

import { type Work, firstQuestion, textFile } from "./schema";

const TEXT = `Game(
  version: 1,
  title: "Entry",
  players: ["Entrant", "Incumbent"],
  tree: Move(player: 1, actions: {
    "out": Pay([1, 5]),
    "in": Move(player: 2, actions: {
      "fight": Pay([0, 0]),
      "share": Pay([2, 2]),
    }),
  }),
)
`;

export const FIRST_WORK: Work = {
  source: "example",
  example: { family: "job_market", values: {} },
  file: textFile("game.ron", TEXT),
  table: {
    title: "",
    players: ["Row", "Column"],
    rows: ["wait", "go"],
    columns: ["wait", "go"],
    cells: [
      [
        ["6", "6"],
        ["2", "7"],
      ],
      [
        ["7", "2"],
        ["0", "0"],
      ],
    ],
  },
  tree: {
    title: "",
    players: ["Ann", "Bob"],
    infosets: [{ player: 0, label: "", actions: ["a", "b"] }],
    nodes: [
      { kind: "move", infoset: 0 },
      { kind: "leaf", payoffs: ["0", "0"] },
      { kind: "leaf", payoffs: ["0", "0"] },
    ],
  },
  question: firstQuestion(),
};
