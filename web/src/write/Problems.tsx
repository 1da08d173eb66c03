// The program's errors, warnings and notes, each of which leads to its line.

import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-preact";
import type { VNode } from "preact";
import type { Message } from "#engine";
import { WithCode } from "../ui/Messages";
import { showPlace } from "./editor/answers";
import { applyFix, fixOf } from "./editor/diagnostics";
import { editor } from "./editor/editor";
import { check, request } from "./program";

const ICONS = { error: CircleAlert, warning: TriangleAlert, note: Info };
const MOST_SHOWN = 100;
const KEYS = [
  ["Ctrl+Enter", "run"],
  ["F9", "breakpoint"],
  ["F12", "definition"],
  ["Ctrl+Space", "complete"],
  ["Ctrl+F", "find"],
] as const;

function summary(messages: Message[]): string {
  const counts = (["error", "warning"] as const).flatMap((kind) => {
    const count = messages.filter(({ severity }) => severity === kind).length;
    return count === 0 ? [] : `${count} ${kind}${count === 1 ? "" : "s"}`;
  });
  return counts.join(", ") || "No problems";
}

export function Problems(): VNode {
  const messages = check.value?.messages;
  const isClean = messages?.every(({ severity }) => severity === "note");
  const waiting = request.value ? "Assembling…" : "Nothing to assemble";
  return (
    <section class="write-problems" aria-label="Problems">
      <div class="write-title">
        <h2 class={isClean ? "is-clean" : ""}>
          {isClean && <CircleCheck size={14} aria-hidden="true" />}
          <span role="status">{messages ? summary(messages) : waiting}</span>
          {messages && check.value?.request !== request.value && (
            <span class="write-busy muted" aria-hidden="true">
              Assembling…
            </span>
          )}
        </h2>
        <span id="write-leaving" class="muted">
          <kbd>Esc</kbd> then <kbd>Tab</kbd> leaves the editor
        </span>
      </div>
      {messages?.length ? (
        <ul tabIndex={0}>
          {messages.slice(0, MOST_SHOWN).map((message) => (
            <Problem message={message} />
          ))}
          {messages.length > MOST_SHOWN && (
            <li class="muted">and {messages.length - MOST_SHOWN} more</li>
          )}
        </ul>
      ) : (
        <p class="write-keys muted">
          {KEYS.filter(([, action]) => action !== "run" || !request.value?.machine).map(
            ([key, action]) => (
              <span>
                <kbd>{key}</kbd> {action}
              </span>
            ),
          )}
        </p>
      )}
    </section>
  );
}

function Problem({ message }: { message: Message }): VNode {
  const [Icon, fix] = [ICONS[message.severity], fixOf(message)];
  const [first, ...others] = message.places.map(({ file, line, column, text }) => ({
    text,
    link: (
      <button type="button" class="link" onClick={() => void showPlace(file, line, column)}>
        {file}:{line}
      </button>
    ),
  }));
  return (
    <li class={`write-problem ${message.severity}`}>
      <Icon size={15} role="img" aria-label={message.severity} />
      <div>
        <p>
          {first?.link} <WithCode text={message.text} />{" "}
          {message.code && <span class="badge">{message.code}</span>}{" "}
          {fix && (
            <button
              type="button"
              class="button"
              title="Ctrl+."
              onClick={() => applyFix(editor, fix)}
            >
              Change to {fix.text}
            </button>
          )}
        </p>
        {[{ text: first?.text, link: undefined }, ...others].map(({ link, text }) => (
          <p class="muted">
            {link} <WithCode text={text ?? ""} />
          </p>
        ))}
        {message.notes.map((note) => (
          <p class="muted">
            <WithCode text={note} />
          </p>
        ))}
      </div>
    </li>
  );
}
