// Builds the site around a solver. `cargo xtask web` runs it.
//
//     build.ts SOLVER.wasm.xz LICENCES.txt FOLDER ARCHIVE.zip

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type BuildOptions, type Metafile, build } from "esbuild";
import { zipSync } from "fflate";

import { read } from "../src/game/read";
import { sourceOf } from "../src/game/source";
import { instantiate } from "../src/solver/instance";
import { unpacked } from "../src/solver/unpack";
import { FIRST_WORK } from "../src/work/first";

type Arguments = [string, string, string, string];
const [packedFile, licencesFile, folder, archive] = process.argv.slice(2) as Arguments;

// A page from a file runs no modules, so these are plain scripts.
const COMMON = {
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
} satisfies BuildOptions;

/** The licence files of the packages in a bundle. */
function packageLicences({ inputs }: Metafile): string {
  const folders = new Set(
    Object.keys(inputs).flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []),
  );
  const entry = (root: string) => {
    const { name, version, license } = JSON.parse(
      readFileSync(join(root, "package.json"), "utf8"),
    ) as Record<string, string>;
    const file = readdirSync(root).find((own) => /^licen[sc]e/i.test(own));
    const terms = file
      ? readFileSync(join(root, file), "utf8")
      : "Its notice is at the end of site.js.\n";
    return `\n======== ${name} ${version} (${license})\n\n${terms}`;
  };
  return [...folders].sort().map(entry).join("");
}

const packed = readFileSync(packedFile);
const solver = await instantiate(await WebAssembly.compile(await unpacked(packed)));
const solverFile = `solver-${createHash("sha256").update(packed).digest("hex").slice(0, 10)}.js`;
const worker = await build({ ...COMMON, entryPoints: ["src/solver/worker.ts"], write: false });
const constants = {
  CATALOGUE: (await solver.call({ catalogue: {} })).result,
  FIRST_GAME: await read(solver, sourceOf(FIRST_WORK)),
  WORKER_SOURCE: worker.outputFiles[0]!.text,
  SOLVER_FILE: solverFile,
};
const define = Object.fromEntries(
  Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
);

rmSync(folder, { recursive: true, force: true });
const { metafile } = await build({
  ...COMMON,
  entryPoints: { site: "src/main.tsx" },
  outdir: folder,
  define,
  metafile: true,
});
writeFileSync(join(folder, "index.html"), readFileSync("index.html"));
writeFileSync(join(folder, solverFile), `efpceSolver = "${packed.toString("base64")}";\n`);
writeFileSync(
  join(folder, "LICENSES.txt"),
  readFileSync(licencesFile, "utf8") + packageLicences(metafile),
);

const files = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]),
);
mkdirSync(dirname(archive), { recursive: true });
writeFileSync(archive, zipSync({ [basename(archive, ".zip")]: files }));
