// What works anywhere in the page: dropping, pasting, and the keys for undo.

import { useLayoutEffect, useRef, useState } from "preact/hooks";

interface Handlers {
  onFile: (file: File) => void;
  onText: (text: string) => void;
  onStep: (step: "undo" | "redo") => void;
}

const isWithin = ({ target }: Event, selector: string) =>
  target instanceof Element && target.closest(selector) !== null;

/** Whether a file is being dragged over the page. */
export function useGestures(latest: Handlers): boolean {
  const [isDragging, setDragging] = useState(false);
  const handlers = useRef(latest);
  handlers.current = latest;

  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = <K extends keyof DocumentEventMap>(
      type: K,
      listener: (event: DocumentEventMap[K]) => void,
    ) => document.addEventListener(type, listener, { signal: listening.signal });

    on("dragover", (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setDragging(true);
    });
    on("dragleave", ({ relatedTarget }) => relatedTarget ?? setDragging(false));
    on("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      setDragging(false);
      if (!file) return;
      event.preventDefault();
      handlers.current.onFile(file);
    });
    on("paste", (event) => {
      const [text, file] = [
        event.clipboardData?.getData("text/plain") ?? "",
        event.clipboardData?.files[0],
      ];
      // A spreadsheet copies a picture of its cells too, and a file manager the name of its file.
      const isFile = file && !file.type.startsWith("image/");
      // Several lines cannot be meant for a field of one.
      const isForField =
        isWithin(event, "textarea, .cm-editor") ||
        (isWithin(event, "input[type=text]") && !text.trim().includes("\n"));
      if (!isFile && (isForField || !text.trim())) return;
      event.preventDefault();
      if (isFile) handlers.current.onFile(file);
      else handlers.current.onText(text);
    });
    on("keydown", (event) => {
      const key = event.key.toLowerCase();
      const hasOwnUndo = isWithin(
        event,
        "#question :is(input[type=text], textarea), .cm-editor, dialog",
      );
      if (
        !(event.ctrlKey || event.metaKey) ||
        event.altKey ||
        (key !== "z" && key !== "y") ||
        hasOwnUndo
      )
        return;
      event.preventDefault();
      handlers.current.onStep(key === "y" || event.shiftKey ? "redo" : "undo");
    });
    return () => listening.abort();
  }, []);

  return isDragging;
}
