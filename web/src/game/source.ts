// Whichever editor is in use, as what the command would be given.

import type { Request, Settings } from "../solver/protocol";
import { fromBase64 } from "../work/base64";
import type { Example, File, Tree, Work } from "../work/schema";
import { treeAsRon } from "./ron";
import { tableAsTree } from "./table";

export interface Source {
  /** The command's argument: a file's name, or `gen:…`. */
  name: string;
  /** The file, unless the game is generated. */
  content?: { text: string } | { base64: string };
  /** How the file is read. */
  settings: Settings;
  /** The tree that the site wrote the file from, if it did. */
  tree?: Tree;
}

function ofExample({ family, values }: Example): Source {
  const given = Object.entries(values).filter(([, value]) => value.trim());
  return {
    name: [`gen:${family}`, ...given.map(([name, value]) => `${name}=${value.trim()}`)].join(","),
    settings: {},
  };
}

function ofFile({ name, text, bytes, oneMatrix, layout, sheet, literalNumbers }: File): Source {
  return {
    // A name from a link must be safe to save, and to pass to a command.
    name: name.replace(/^[-. ]|[^\p{L}\p{N} ._()+-]/gu, "_").slice(-100) || "game.txt",
    content: bytes === undefined ? { text } : { base64: bytes },
    settings: {
      zero_sum: oneMatrix === "zero_sum",
      symmetric: oneMatrix === "symmetric",
      layout: layout || undefined,
      sheet: sheet || undefined,
      literal_numbers: literalNumbers,
    },
  };
}

const ofTree = (name: string, tree: Tree): Source => ({
  name,
  content: { text: treeAsRon(tree) },
  settings: {},
  tree,
});

export function sourceOf(work: Work): Source {
  switch (work.source) {
    case "example":
      return ofExample(work.example);
    case "file":
      return ofFile(work.file);
    case "table":
      return ofTree("table.ron", tableAsTree(work.table));
    case "tree":
      return ofTree("tree.ron", work.tree);
  }
}

export function bytesOf(content: NonNullable<Source["content"]>): Uint8Array<ArrayBuffer> {
  return "text" in content ? new TextEncoder().encode(content.text) : fromBase64(content.base64);
}

/** The request after which the solver holds the game. */
export function loading({ name, content, settings, tree }: Source): Request {
  const files = content && [{ setting: "game", name: tree ? "" : name, bytes: bytesOf(content) }];
  return { command: "convert", formats: [], settings: content ? settings : { game: name }, files };
}

/** What the downloads of a game are called, before their extensions. */
export function stem({ name, content }: Source): string {
  return content
    ? name.replace(/(\.\w{1,4})+$/, "")
    : name.slice("gen:".length).replace(/\W+/g, "_");
}
