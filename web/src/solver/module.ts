// Loads the solver. It comes as a script, since a page from a file can load nothing else.

import { fromBase64 } from "../work/base64";
import { unpacked } from "./unpack";

declare global {
  /** The WebAssembly module, in xz and base 64. */
  var efpceSolver: string | undefined;
}

let loading: Promise<WebAssembly.Module> | undefined;

async function load(): Promise<WebAssembly.Module> {
  const script = Object.assign(document.createElement("script"), { src: SOLVER_FILE });
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(script, { onload, onerror })),
  );
  const packed = fromBase64(globalThis.efpceSolver ?? "");
  globalThis.efpceSolver = undefined;
  return WebAssembly.compile(await unpacked(packed));
}

/** The compiled solver. After a failure, the next call tries again. */
export function solverModule(): Promise<WebAssembly.Module> {
  loading ??= load().catch((error: unknown) => {
    loading = undefined;
    const cause = error instanceof Error ? String(error) : `${SOLVER_FILE} did not arrive`;
    throw new Error(`the solver could not be loaded: ${cause}`, { cause: error });
  });
  return loading;
}
