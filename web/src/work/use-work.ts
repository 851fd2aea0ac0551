// The work as the page's state: restored, opened from links, and kept as it changes.

import { useEffect, useLayoutEffect, useReducer, useState } from "preact/hooks";

import { FIRST_WORK } from "./first";
import { type Change, type History, changed } from "./history";
import { takeLink } from "./link";
import { keep, restore } from "./storage";

/** How long changes rest before they are kept, in milliseconds. */
const KEEP_DELAY = 400;

const BAD_LINK = "This link is damaged or cut short, so its game was not opened.";

export interface Workspace extends History {
  change: (change: Change) => void;
  /** Whether the work would survive a reload. */
  isKept: boolean;
}

function restored(): History {
  const history = { work: FIRST_WORK, past: [], future: [], isUnasked: true };
  try {
    return { ...history, work: { ...FIRST_WORK, ...restore() } };
  } catch {
    // Storage is forbidden or damaged. If it is forbidden, `keep` fails too, and the page says so.
    return history;
  }
}

export function useWork(warn: (message: string) => void): Workspace {
  const [history, change] = useReducer(changed, undefined, restored);
  const [isKept, setKept] = useState(true);

  useLayoutEffect(() => {
    const open = () => {
      try {
        const linked = takeLink();
        if (linked) change({ open: linked });
      } catch {
        warn(BAD_LINK);
      }
    };
    open();
    addEventListener("hashchange", open);
    return () => removeEventListener("hashchange", open);
  }, [warn]);

  useLayoutEffect(() => {
    const listening = new AbortController();
    const save = () => {
      listening.abort();
      setKept(keep(history.work));
    };
    const timer = setTimeout(save, KEEP_DELAY);
    addEventListener("pagehide", save, { signal: listening.signal });
    return () => {
      clearTimeout(timer);
      listening.abort();
    };
  }, [history.work]);

  useEffect(() => {
    onbeforeunload = isKept ? null : (event) => event.preventDefault();
  }, [isKept]);

  return { ...history, change, isKept };
}
