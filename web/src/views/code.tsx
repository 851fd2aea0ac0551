// The text editor, which marks the place of an error.

import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import type { Failure } from "../solver/protocol";

interface Props {
  text: string;
  onInput: (text: string) => void;
  /** An error in this very text. */
  failure?: Failure;
  /** Each new value moves the cursor to the error. */
  visits: number;
}

/** The word at the failure's place. Its column counts characters, and the editor UTF-16 units. */
function diagnostic(document: Text, failure?: Failure): Diagnostic | undefined {
  if (!failure?.position) return undefined;
  const [number, column] = failure.position;
  const line = document.line(Math.min(number, document.lines));
  const before = Array.from(line.text.slice(0, 2 * column))
    .slice(0, column - 1)
    .join("").length;
  const word = /^(?:"[^"]*"|[\p{L}\p{N}./+-]+|.?)/u.exec(line.text.slice(before))![0];
  return {
    from: line.from + before,
    to: line.from + before + word.length,
    severity: "error",
    message: failure.message,
  };
}

export function Code({ text, onInput, failure, visits }: Props): VNode {
  const [parent, view] = [useRef<HTMLDivElement>(null), useRef<EditorView>(undefined)];
  // The text that the editor holds, and who is to hear of changes to it.
  const held = useRef({ text, onInput });
  held.current.onInput = onInput;
  const seenVisits = useRef(visits);

  useLayoutEffect(() => {
    const listener = EditorView.updateListener.of(({ docChanged, state, transactions }) => {
      if (!docChanged || transactions.some((change) => change.isUserEvent("outside"))) return;
      held.current.onInput((held.current.text = state.doc.toString()));
    });
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      EditorView.lineWrapping,
      keymap.of([...standardKeymap, ...historyKeymap]),
      placeholder("Type or paste a game"),
      EditorView.contentAttributes.of({ "aria-label": "The game's text" }),
      // A dropped file is the page's to open.
      EditorView.domEventHandlers({
        drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length),
      }),
      listener,
    ];
    view.current = new EditorView({ doc: text, extensions, parent: parent.current! });
    return () => view.current!.destroy();
  }, []);

  useLayoutEffect(() => {
    if (text === held.current.text) return;
    held.current.text = text;
    view.current!.dispatch({
      changes: { from: 0, to: view.current!.state.doc.length, insert: text },
      userEvent: "outside",
    });
  }, [text]);

  useLayoutEffect(() => {
    const editor = view.current!;
    const found = diagnostic(editor.state.doc, failure);
    editor.dispatch(setDiagnostics(editor.state, found ? [found] : []));
    if (found && visits !== seenVisits.current) {
      editor.dispatch({ selection: { anchor: found.from, head: found.to }, scrollIntoView: true });
      editor.focus();
    }
    seenVisits.current = visits;
  }, [failure, visits]);

  return <div ref={parent} class="code" />;
}
