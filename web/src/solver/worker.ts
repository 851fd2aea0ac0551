// The worker in which the solver runs.
//
// A busy worker gets no messages, and shared memory needs headers that a plain host does not send. So
// Stop revokes the address of a blob, which the worker tries to fetch at each of its turns. In Chromium, the
// worker of a page from a file can fetch no such blob. There a turn suspends the solver, and a message arrives.

import { type Host, instantiate } from "./instance";
import type { Call, Caller, Reply } from "./protocol";

export type Order =
  { module: WebAssembly.Module; call: Call; files: Uint8Array[]; signal: string } | "stop";
export type Report = { phase: string } | { reply: Reply } | { crash: string };

/** The JavaScript Promise Integration of WebAssembly. */
const { Suspending, promising } = WebAssembly as {
  Suspending?: new (work: () => Promise<void>) => WebAssembly.ImportValue;
  promising?: (serve: () => void) => () => Promise<void>;
};

/** Progress is passed on at most this often, in milliseconds. */
const PHASE_INTERVAL = 50;

let solver: Caller | undefined;
let signal = "";
let isStopped = false;
let [unreported, lastReport]: [string | undefined, number] = [undefined, -Infinity];

const report = (report: Report) => postMessage(report);

function reportPhase(): void {
  if (unreported === undefined || performance.now() - lastReport < PHASE_INTERVAL) return;
  report({ phase: unreported });
  [unreported, lastReport] = [undefined, performance.now()];
}

function onPhase(phase: string): void {
  unreported = phase;
  reportPhase();
}

function isRevoked(): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", signal, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

function host(): Host {
  const canFetch = !isRevoked();
  if (canFetch || !Suspending || !promising) {
    const turn = (interrupt: () => void) => () => {
      reportPhase();
      if (canFetch && isRevoked()) interrupt();
    };
    return { onPhase, turn, enter: (serve) => serve() };
  }
  const turn = (interrupt: () => void) =>
    new Suspending(async () => {
      reportPhase();
      await new Promise((resume) => setTimeout(resume));
      if (isStopped) interrupt();
    });
  return { onPhase, turn, enter: (serve) => promising(serve)() };
}

onmessage = async ({ data: order }: MessageEvent<Order>) => {
  isStopped = order === "stop";
  if (order === "stop") return;
  [signal, lastReport] = [order.signal, -Infinity];
  try {
    solver ??= await instantiate(order.module, host());
    report({ reply: await solver.call(order.call, order.files) });
  } catch (error) {
    report({ crash: error instanceof Error ? error.message : String(error) });
  }
};
