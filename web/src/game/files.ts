// Files and text that are chosen, dropped or pasted.

import { toBase64 } from "../work/base64";
import { type File as GameFile, textFile } from "../work/schema";

const MOST_BYTES = 200_000_000;

/** The text of `bytes`, if the editor can hold it without loss. */
function plainText(bytes: Uint8Array): string | undefined {
  try {
    return bytes.includes(0) ? undefined : new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A workbook, a compressed file or text in another encoding is left for the solver to make out. */
export async function gameFile(file: File): Promise<GameFile> {
  if (file.size > MOST_BYTES)
    throw new RangeError("it is larger than 200 MB, which only the command efpce reads");
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = plainText(bytes);
  return text === undefined
    ? { ...textFile(file.name, ""), bytes: toBase64(bytes) }
    : textFile(file.name, text);
}

export function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // The browser may ask where to save it first.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
