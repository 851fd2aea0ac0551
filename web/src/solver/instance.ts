// One instance of the solver, with the imports that `efpce-wasm` and `efpce-num` declare.

import type { Caller, Event, Reply } from "./protocol";

/** How often the solver gives its host a turn, in milliseconds. */
const TURN_INTERVAL = 200;

export interface Host {
  onPhase(phase: string): void;
  /** Makes the import that is called at each turn, which may `interrupt`. */
  turn(interrupt: () => void): WebAssembly.ImportValue;
  /** Calls the export `serve`. */
  enter(serve: () => void): Promise<void> | void;
}

interface Exports {
  memory: WebAssembly.Memory;
  serve: () => void;
  interrupt: () => void;
}

const QUIET_HOST: Host = { onPhase: () => {}, turn: () => () => {}, enter: (serve) => serve() };

const NO_MEMORY =
  "the solver ran out of memory. A browser gives it 4 GB at most; the command efpce has no such limit";

/** A failed allocation traps without a word, and one of more than the address space panics. */
function crashMessage(error: unknown, panic: string | undefined): string {
  if (panic !== undefined) return panic.includes("capacity overflow") ? NO_MEMORY : panic;
  const isSilent =
    error instanceof WebAssembly.RuntimeError && error.message.includes("unreachable");
  return isSilent ? NO_MEMORY : `the solver crashed: ${String(error)}`;
}

/** The crate that unzips workbooks links in wasm-bindgen, for writing archives. Nothing calls those imports. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = () => {
      throw new Error(`${name} is not provided`);
    };
  }
  return imports;
}

/** After a call that throws, the instance is of no more use. */
export async function instantiate(
  module: WebAssembly.Module,
  host: Host = QUIET_HOST,
): Promise<Caller> {
  let inputs: Uint8Array[] = [];
  let reply: Reply;
  let panic: string | undefined;
  let lastTurn = 0;
  // An address of 2 GB or more arrives as a negative number.
  const memory = (start: number, length: number) =>
    new Uint8Array(exports.memory.buffer, start >>> 0, length >>> 0);

  const imports = {
    now: () => performance.now(),
    random_bits: () => crypto.getRandomValues(new BigInt64Array(1))[0],
    wants_turn() {
      const time = Date.now();
      const isDue = Math.abs(time - lastTurn) >= TURN_INTERVAL;
      if (isDue) lastTurn = time;
      return isDue;
    },
    take_turn: host.turn(() => exports.interrupt()),
    read(number: number, start: number, room: number) {
      const input = inputs[number]!;
      if (room >>> 0 >= input.length) memory(start, room).set(input);
      return input.length;
    },
    write(start: number, length: number) {
      const event = JSON.parse(new TextDecoder().decode(memory(start, length))) as Event;
      if ("phase" in event) host.onPhase(event.phase);
      else if ("note" in event) reply.notes.push(event.note);
      else if ("panic" in event) panic = event.panic;
      else reply.result = event.result;
    },
  };
  const exports = (
    await WebAssembly.instantiate(module, { ...unusedImports(module), host: imports })
  ).exports as unknown as Exports;

  return {
    async call(call, files = []) {
      inputs = [new TextEncoder().encode(JSON.stringify(call)), ...files];
      reply = { result: null, notes: [] };
      lastTurn = Date.now();
      try {
        await host.enter(exports.serve);
      } catch (error) {
        throw new Error(crashMessage(error, panic), { cause: error });
      }
      return reply;
    },
  };
}
