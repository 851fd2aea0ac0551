// The command and the Python package, against which the site's answers are held.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

import { COMMAND } from "./browsers.js";

export const fixture = (path) => fileURLToPath(new URL(`../../fixtures/${path}`, import.meta.url));

/** Runs a program in a new folder that holds `files`, each a name with its bytes. */
function runBeside(files, program, words) {
  const cwd = mkdtempSync(join(tmpdir(), "efpce-"));
  try {
    for (const { name, bytes } of files) writeFileSync(join(cwd, name), bytes);
    const env = { ...process.env, PATH: dirname(COMMAND) + delimiter + process.env.PATH };
    return spawnSync(program, words, { cwd, env, encoding: "utf8", maxBuffer: 1 << 28 });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const efpce = (words, files = []) => runBeside(files, COMMAND, words);
export const shell = (line, files) => runBeside(files, "sh", ["-c", line]);
export const python = (program, files) =>
  runBeside(files, process.env.EFPCE_PYTHON, ["-c", program]);
