// The whole page. On a wide screen the drawing and the answer share one place, beside the forms.

import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";

import { useAsking } from "../ask/use-asking";
import { gameFile } from "../game/files";
import { failureOf } from "../game/read";
import { sourceOf } from "../game/source";
import type { Path } from "../game/tree";
import { useReading } from "../game/use-reading";
import { type Work, textFile } from "../work/schema";
import { useWork } from "../work/use-work";
import { AnswerPane } from "./answer";
import { Segments, Sign, sentence } from "./controls";
import type { Report } from "./downloads";
import { GamePanel } from "./game";
import { Picture } from "./picture";
import { QuestionPanel } from "./question";
import { Share } from "./share";
import { useGestures } from "./use-gestures";

const VIEWS = [
  ["picture", "Game"],
  ["answer", "Answer"],
] as const;

export function Site(): VNode {
  const [warning, warn] = useState("");
  const workspace = useWork(warn);
  const { work, change } = workspace;
  const source = useMemo(() => sourceOf(work), [work.source, work[work.source]]);
  const reading = useReading(source, workspace.isUnasked);
  const asking = useAsking();
  const { answer } = asking;
  const [selected, select] = useState<Path>([]);
  const [view, setView] = useState<"picture" | "answer">("picture");
  const [isWide, setWide] = useState(false);
  const [isSharing, setSharing] = useState(false);

  useLayoutEffect(() => setView("picture"), [source, selected]);
  useLayoutEffect(() => {
    if (!answer) return;
    setView("answer");
    document.getElementById("answer")!.scrollIntoView();
  }, [answer]);

  const edit = (edit: Partial<Work>) => change({ edit });
  const report: Report = (work) => {
    warn("");
    work.then(
      (notes) => warn(notes.map(sentence).join(" ")),
      (error) => warn(sentence(failureOf(error).message)),
    );
  };
  const open = (file: File) => {
    const opened = gameFile(file).then((file) => edit({ source: "file", file }));
    opened.catch((error) => warn(`${file.name} was not opened: ${failureOf(error).message}`));
  };
  const isDragging = useGestures({
    onFile: open,
    onText: (text) => edit({ source: "file", file: textFile("pasted.txt", text) }),
    onStep: change,
  });
  const hasError =
    reading.refused?.source === source && reading.refused.failure.ending === "bad input";

  return (
    <>
      <header>
        <h1>efpce</h1>
        <p>
          Exact equilibria and mediators<span>, computed in your browser. No game leaves it.</span>
        </p>
        <button type="button" onClick={() => setSharing(true)}>
          Share
        </button>
      </header>
      <main data-view={view} data-wide={isWide}>
        <GamePanel
          workspace={workspace}
          source={source}
          reading={reading}
          selected={selected}
          onSelect={select}
          onOpen={open}
          warn={warn}
        />
        <nav id="views" aria-label="Views">
          <Segments
            name="View"
            value={view}
            options={VIEWS}
            unavailable={answer ? undefined : "answer"}
            onChange={setView}
          />
          <button type="button" class="quiet" onClick={() => setWide(!isWide)}>
            {isWide ? "Show the forms" : "Full width"}
          </button>
        </nav>
        <Picture
          reading={reading}
          selected={work.source === "tree" ? selected : undefined}
          onSelect={select}
          onEdit={edit}
          report={report}
        />
        <QuestionPanel
          question={work.question}
          outline={reading.game?.outline}
          onChange={(question) => change({ question })}
          asking={asking}
          onAsk={hasError ? undefined : () => asking.ask(source, work.question)}
        />
        {answer && (
          <AnswerPane
            answer={answer}
            isStale={answer.source !== source || answer.question !== work.question}
            report={report}
          />
        )}
      </main>
      <footer>
        efpce {CATALOGUE.version} · <a href="LICENSES.txt">Licences</a>
      </footer>
      <div id="warnings" role="alert">
        {!workspace.isKept && (
          <p class="notice">
            This browser cannot keep this game for a reload. Download it before you leave.
          </p>
        )}
        {warning && (
          <p class="notice">
            <span>{warning}</span> <Sign name="Dismiss" sign="×" onClick={() => warn("")} />
          </p>
        )}
      </div>
      {isSharing && <Share work={work} onClose={() => setSharing(false)} />}
      {isDragging && <div id="dropping">Drop a game here</div>}
    </>
  );
}
