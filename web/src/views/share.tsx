// The dialog with a link to the game and the question.

import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";

import { linkTo } from "../work/link";
import type { Work } from "../work/schema";
import { Copyable } from "./copy";

/** Mail and chat programs may cut a longer link. */
const SAFE_LENGTH = 4000;

function Link({ work }: { work: Work }): VNode {
  const link = useMemo(() => {
    try {
      return linkTo(work);
    } catch {
      return undefined;
    }
  }, [work]);
  if (!link)
    return <p class="fault">This game is too large for a link. Download it, and send the file.</p>;
  return (
    <>
      <p>
        The link itself holds the game and the question, so no server sees them. It solves nothing
        until its reader asks.
      </p>
      <Copyable name="Link" text={link} />
      {link.length > SAFE_LENGTH && (
        <p class="note">
          It has {link.length.toLocaleString("en")} characters. Some programs cut so long a link.
        </p>
      )}
      {location.protocol === "file:" && (
        <p class="note">
          It leads to this copy of the site. For another copy, keep the part from the # on.
        </p>
      )}
    </>
  );
}

export function Share({ work, onClose }: { work: Work; onClose: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current!.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby="share" onClose={onClose}>
      <h2 id="share">Share</h2>
      <Link work={work} />
      <button type="button" onClick={() => dialog.current!.close()}>
        Close
      </button>
    </dialog>
  );
}
