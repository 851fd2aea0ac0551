// The page's side of a worker. Each job has one of its own, so a crash or a large game leaves nothing behind.

import { solverModule } from "./module";
import type { Call, Caller, Reply } from "./protocol";
import type { Order, Report } from "./worker";

const WORKER = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** What a call throws if its solver is closed first. */
export class Abandoned extends Error {}

export class Solver implements Caller {
  /** Whether `stop` was ever called. */
  wasStopped = false;
  onPhase: (phase: string) => void = () => {};
  #worker: Worker | undefined;
  #signal = "";
  #close = (): void => {};
  readonly #closed = new Promise<never>(
    (_, reject) => (this.#close = () => reject(new Abandoned())),
  );

  constructor() {
    // A solver is usually closed when no call is waiting.
    this.#closed.catch(() => {});
  }

  async call(call: Call, files: Uint8Array[] = []): Promise<Reply> {
    const module = await Promise.race([this.#closed, solverModule()]);
    const worker = (this.#worker ??= new Worker(WORKER));
    const signal = (this.#signal = URL.createObjectURL(
      new Blob(["go on"], { type: "text/plain" }),
    ));
    const reply = new Promise<Reply>((resolve, reject) => {
      worker.onerror = ({ message }) => reject(new Error(`the solver crashed: ${message}`));
      worker.onmessage = ({ data }: MessageEvent<Report>) => {
        if ("phase" in data) this.onPhase(data.phase);
        else if ("reply" in data) resolve(data.reply);
        else reject(new Error(data.crash));
      };
    });
    worker.postMessage({ module, call, files, signal } satisfies Order);
    return Promise.race([this.#closed, reply]).finally(() => URL.revokeObjectURL(signal));
  }

  /** Asks the call under way to end with the best that it has. */
  stop(): void {
    this.wasStopped = true;
    URL.revokeObjectURL(this.#signal);
    this.#worker?.postMessage("stop" satisfies Order);
  }

  /** Ends the work at once. */
  close(): void {
    this.#worker?.terminate();
    this.#close();
  }
}
