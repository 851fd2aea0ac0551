// Links. The work is in the fragment, which a browser sends to no server.

import { pack, unpack } from "./pack";
import type { SavedWork, Work } from "./schema";

const PREFIX = "#game=";
/** Browsers open no longer address. */
const LONGEST = 1_000_000;

export function linkTo(work: Work): string {
  const { source, question } = work;
  const link =
    location.href.split("#")[0] + PREFIX + pack({ source, [source]: work[source], question });
  if (link.length > LONGEST) throw new RangeError("it is longer than a million characters");
  return link;
}

/** The work in the address, if any. It is taken out, so that a reload keeps later changes. */
export function takeLink(): SavedWork | undefined {
  const { hash, href } = location;
  if (!hash.startsWith(PREFIX)) return undefined;
  history.replaceState(null, "", href.split("#")[0]);
  return unpack(hash.slice(PREFIX.length));
}
