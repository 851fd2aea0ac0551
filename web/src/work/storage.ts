// Work between visits. A tab keeps its own, and a new tab starts from the latest.

import { pack, unpack } from "./pack";
import type { SavedWork, Work } from "./schema";

const KEY = "efpce";

export function restore(): SavedWork | undefined {
  const word = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
  return word === null ? undefined : unpack(word);
}

/** Whether the browser took it. */
export function keep(work: Work): boolean {
  try {
    const word = pack(work);
    sessionStorage.setItem(KEY, word);
    localStorage.setItem(KEY, word);
    return true;
  } catch {
    return false;
  }
}
