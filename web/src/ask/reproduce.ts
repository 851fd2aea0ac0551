// A command as it is typed into a shell, and as a call in Python.

import type { Source } from "../game/source";
import type { Settings } from "../solver/protocol";
import type { Command } from "./command";

type Value = string | string[] | true;

const given = (settings: Settings) =>
  Object.entries(settings).filter(
    (entry): entry is [string, Value] => entry[1] !== undefined && entry[1] !== false,
  );

const shellWord = (word: string) =>
  /^[\w./:,=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function shellCommand(source: Source, { name, settings, device }: Command): string {
  const flag = ([setting, value]: [string, Value]) => {
    const spelled = `--${setting.replaceAll("_", "-")}`;
    if (value === true) return [spelled];
    return [value]
      .flat()
      .map((word) => spelled + (word.startsWith("-") ? "=" : " ") + shellWord(word));
  };
  const files = [source.name, ...(device ? [device.name] : [])].map(shellWord);
  return [
    "efpce",
    name,
    ...files,
    ...given({ ...source.settings, ...settings }).flatMap(flag),
  ].join(" ");
}

/** A list is one of constraints, each `PLAYER=Q`. */
function pythonValue(value: Value): string {
  if (value === true) return "True";
  if (typeof value === "string") return JSON.stringify(value);
  const entry = (constraint: string) => constraint.split("=").map(pythonValue).join(": ");
  return `{${value.map(entry).join(", ")}}`;
}

function pythonArguments(first: string[], settings: Settings): string {
  return [
    ...first,
    ...given(settings).map(([setting, value]) => `${setting}=${pythonValue(value)}`),
  ].join(", ");
}

export function pythonCall(source: Source, { name, settings, device }: Command): string {
  const game = source.content
    ? `read(${pythonArguments([pythonValue(source.name)], source.settings)})`
    : `generate(${pythonValue(source.name.slice("gen:".length))})`;
  const inputs = pythonArguments(["game", ...(device ? [pythonValue(device.name)] : [])], settings);
  return `import efpce\ngame = efpce.Game.${game}\nanswer = efpce.${name}(${inputs})\nprint(answer)`;
}
