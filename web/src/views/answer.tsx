// The pane with the answer: the library's page, and the ways to keep it or make it again.

import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";

import { pythonCall, shellCommand } from "../ask/reproduce";
import type { Answer } from "../ask/use-asking";
import { save } from "../game/files";
import { bytesOf } from "../game/source";
import { Menu, Notes, sentence } from "./controls";
import { Copyable } from "./copy";
import { type Report, answerDownloads } from "./downloads";

/** The page can reach nothing of the site's. Each gets a frame of its own, so that Back does not return to the last. */
function Page({ html }: { html: string }): VNode {
  const address = useMemo(
    () => URL.createObjectURL(new Blob([html], { type: "text/html" })),
    [html],
  );
  useEffect(() => () => URL.revokeObjectURL(address), [address]);
  return <iframe key={address} title="The answer" sandbox="allow-scripts" src={address} />;
}

function Reproduction({ source, command, wasStopped }: Answer): VNode {
  const { name, content } = source;
  const { device } = command;
  return (
    <div id="reproduction">
      {(content ?? device) && (
        <div class="row">
          <span class="note">First save</span>
          {content && (
            <button type="button" onClick={() => save(name, bytesOf(content))}>
              <bdi>{name}</bdi>
            </button>
          )}
          {device && (
            <button type="button" onClick={() => save(device.name, device.text)}>
              {device.name}
            </button>
          )}
        </div>
      )}
      <Copyable name="Command" text={shellCommand(source, command)} />
      <Copyable name="Python" text={pythonCall(source, command)} />
      {wasStopped && (
        <p class="note">These run on where you stopped, and may find a better answer.</p>
      )}
    </div>
  );
}

export function AnswerPane({
  answer,
  isStale,
  report,
}: {
  answer: Answer;
  isStale: boolean;
  report: Report;
}): VNode {
  const [showsCommands, showCommands] = useState(false);
  const { documents, failure, notes, seconds, wasStopped } = answer;
  const time = seconds < 0.1 ? "under 0.1" : seconds.toFixed(1);
  return (
    <section id="answer" class="pane" aria-label="Answer" data-seconds={seconds}>
      <div class="bar">
        <p class="title note" role="status">
          {wasStopped ? "Stopped after" : "Answered in"} {time} s
        </p>
        <button
          type="button"
          aria-expanded={showsCommands}
          onClick={() => showCommands(!showsCommands)}
        >
          Reproduce
        </button>
        <Menu name="Download" items={answerDownloads(answer, report)} />
      </div>
      {showsCommands && <Reproduction {...answer} />}
      {isStale && <p class="notice">The game or the question has changed since this answer.</p>}
      {failure?.message && <p class="notice">{sentence(failure.message)}</p>}
      <Notes notes={notes} />
      {documents.html === undefined ? (
        <pre class="text" tabIndex={0}>
          {documents.text}
        </pre>
      ) : (
        <Page html={documents.html} />
      )}
    </section>
  );
}
