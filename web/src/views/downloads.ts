// What can be downloaded of a game, and of an answer.

import type { Answer } from "../ask/use-asking";
import { exported } from "../game/export";
import { save } from "../game/files";
import type { Game } from "../game/read";
import { type Source, stem } from "../game/source";
import type { Request } from "../solver/protocol";

/** Shows the notes that some work ends with, or its error. */
export type Report = (work: Promise<string[]>) => void;

type Item = [string, () => void];

const PICTURES = [
  ["SVG", "svg"],
  ["TikZ", "tex"],
] as const;

/** A document of an answer: its format, the words for it, and the end of its file's name. */
type Kind = [string, string, string];

const DOCUMENTS: Kind[] = [
  ["html", "Page", "html"],
  ["device", "Device", "device.json"],
  ["proof", "Proof", "proof.json"],
  ["json", "JSON", "json"],
  ["text", "Text", "txt"],
  ["csv", "CSV", "csv"],
  ["latex", "LaTeX", "tex"],
];
const ARGUMENTS: Kind[] = [
  ["appendix", "Proof in words", "proof.txt"],
  ["latex", "Proof in LaTeX", "proof.tex"],
];
const ADVICE = PICTURES.map(([words, format]): Kind => [
  format,
  `Advice on the tree, in ${words}`,
  `advice.${format}`,
]);

function exporting(
  words: string,
  name: string,
  source: Source,
  request: Request,
  report: Report,
): Item {
  const work = async () => {
    const { text, notes } = await exported(source, request);
    save(name, text);
    return notes;
  };
  return [words, () => report(work())];
}

export function gameDownloads({ source, outline }: Game, report: Report): Item[] {
  const item = (words: string, command: string, format: string, settings = {}) =>
    exporting(
      `${words} (.${format})`,
      `${stem(source)}.${format}`,
      source,
      { command, formats: [format], settings },
      report,
    );
  const [table, asTable] = outline.isMatrix
    ? ["Table", { drop_labels: true }]
    : ["Strategic form", { strategic: true }];
  return [
    item("Game for Gambit", "convert", "efg"),
    item("Game in RON", "convert", "ron"),
    item(`${table} for Gambit`, "convert", "nfg", asTable),
    item(`${table} for a spreadsheet`, "convert", "csv", asTable),
    ...PICTURES.map(([words, format]) => item(`Drawing in ${words}`, "draw", format)),
  ];
}

export function answerDownloads({ source, command, documents }: Answer, report: Report): Item[] {
  const { device } = documents;
  const name = (ending: string) =>
    [stem(source), ...(device ? [] : [command.name]), ending].join(".");
  // The JSON of a solve is its device.
  const offered = DOCUMENTS.filter(
    ([format]) => documents[format] !== undefined && !(device && format === "json"),
  );
  const ready = offered.map(([format, words, ending]): Item => [
    words,
    () => save(name(ending), documents[format]!),
  ]);
  /** What a command makes of another of the answer's documents, if it has that. */
  const derived = (setting: string, command: string, kinds: Kind[]) =>
    kinds.flatMap(([format, words, ending]) => {
      if (documents[setting] === undefined) return [];
      const files = [{ setting, name: "", bytes: new TextEncoder().encode(documents[setting]) }];
      const request = { command, formats: [format], files };
      return [exporting(words, name(ending), source, request, report)];
    });
  return [...ready, ...derived("proof", "verify", ARGUMENTS), ...derived("device", "draw", ADVICE)];
}
