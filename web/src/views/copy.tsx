// Text to be copied elsewhere.

import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";

export function Copyable({ name, text }: { name: string; text: string }): VNode {
  const [outcome, setOutcome] = useState<{ text: string; words: string }>();
  const block = useRef<HTMLPreElement>(null);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, words: "Copied" });
    } catch {
      // A page that came by plain HTTP has no clipboard.
      getSelection()?.selectAllChildren(block.current!);
      setOutcome({ text, words: "Press Ctrl+C" });
    }
  };
  return (
    <div class="copyable" role="group" aria-label={name}>
      <pre ref={block}>{text}</pre>
      <button type="button" aria-live="polite" onClick={() => void copy()}>
        {outcome?.text === text ? outcome.words : "Copy"}
      </button>
    </div>
  );
}
