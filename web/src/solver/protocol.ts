// What goes to the crate `efpce-wasm`, and what comes back.

/** The flags of a command, with `_` for `-`. One that is `undefined` or `false` is not given. */
export type Settings = Record<string, string | string[] | boolean | undefined>;

export interface Attached {
  setting: string;
  /** Empty if the site wrote the file, so that messages name no place in it. */
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export interface Request {
  command: string;
  formats: string[];
  settings?: Settings;
  files?: Attached[];
  /** The settings that take what an earlier request to the same solver made. */
  held?: ("game" | "device")[];
}

export interface Failure {
  ending: "refuted" | "bad input" | "not reached" | "stopped" | "fault";
  message: string;
  /** The line and the column, from 1. */
  position?: [number, number] | null;
}

export interface Outcome {
  documents: Partial<Record<string, string>>;
  failure: Failure | null;
  notes: string[];
}

export interface Infoset {
  player: number;
  label: string;
  actions: string[];
}

export interface Branch {
  label: string;
  probability: string;
}

export type Node =
  | { kind: "move"; infoset: number }
  | { kind: "chance"; branches: Branch[] }
  | { kind: "leaf"; payoffs: string[] };

export interface Outline {
  title: string;
  players: string[];
  nodeCount: number;
  infosetCount: number;
  isMatrix: boolean;
  /** Whether chance draws something before any player moves. */
  hasState: boolean;
  /** Only of a small game. */
  infosets: (Infoset & { title: string })[] | null;
  /** Only of a small game; in preorder. */
  nodes: Node[] | null;
}

export interface Family {
  name: string;
  summary: string;
  parameters: { name: string; summary: string; default: string; range: string }[];
}

export interface Catalogue {
  version: string;
  families: Family[];
  concepts: string[];
  refinements: string[];
  layouts: string[];
}

export type Call =
  | { catalogue: object }
  | { outline: { nodes: number } }
  | { run: { request: object; files: [string, string][]; held: string[] } };

export type Event = { phase: string } | { note: string } | { panic: string } | { result: unknown };

export interface Reply {
  result: unknown;
  notes: string[];
}

/** Whatever runs the solver: a worker in the site, and the module itself while the site is built. */
export interface Caller {
  call(call: Call, files?: Uint8Array[]): Promise<Reply>;
}

export async function run(
  solver: Caller,
  { command, formats, settings, files = [], held = [] }: Request,
): Promise<Outcome> {
  const names = files.map(({ setting, name }): [string, string] => [setting, name]);
  const call = { run: { request: { ...settings, command, formats }, files: names, held } };
  const { result, notes } = await solver.call(
    call,
    files.map(({ bytes }) => bytes),
  );
  return { ...(result as Omit<Outcome, "notes">), notes };
}
