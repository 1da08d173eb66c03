// The squiggles under faults, and the words that mend them.

import type { Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { computed, signal } from "@preact/signals";
import { render } from "preact";
import type { Message, Place, Sources, TextAt } from "#engine";
import { WithCode } from "../../ui/Messages";
import { documentOf, isCurrentIn } from "../documents";
import { newestOnly } from "../newest";
import { shownFile } from "../open";
import { answerer, check, request } from "../program";
import { offsetAt } from "./answers";
import { offsetOf } from "./marks";

const lastFixes = signal<{ request: Sources; file: string; fixes: TextAt[] } | undefined>(
  undefined,
);

/** Those of the shown file, if they are of the text that was last checked. */
export const fixes = computed(() => {
  const last = lastFixes.value;
  const isCurrent = last?.request === check.value?.request && last?.file === shownFile.value?.name;
  return (isCurrent && last?.fixes) || [];
});

export const findFixes = newestOnly(async ([request, file]: [Sources, string]) => {
  const fixes = await answerer.call((engine) => engine.fixesIn(request, file)).catch(() => []);
  if (fixes.length > 0) lastFixes.value = { request, file, fixes };
});

/** A fault inside a library's macro has a place in the caller's file too. */
function placeIn(file: string | undefined, { places }: Message): Place | undefined {
  return places.find((place) => place.file === file);
}

export function fixOf(message: Message): TextAt | undefined {
  const place = placeIn(shownFile.value?.name, message);
  return fixes.value.find(
    ({ start }) => start.line + 1 === place?.line && start.character + 1 === place.column,
  );
}

export function applyFix(view: EditorView, { start, end, text }: TextAt): boolean {
  const [document, last] = [documentOf(shownFile.peek()?.name ?? ""), lastFixes.peek()];
  // After another edit its place may hold something else.
  if (!document || !last || last.request !== request.peek() || view.state.readOnly) return false;
  if (!isCurrentIn(document, last.request.files)) return false;
  const [from, to] = [offsetAt(view.state.doc, start), offsetAt(view.state.doc, end)];
  const selection = { anchor: from + text.length };
  view.dispatch({ changes: { from, to, insert: text }, selection, scrollIntoView: true });
  view.focus();
  return true;
}

export const fixKeys = keymap.of([
  {
    key: "Mod-.",
    run(view) {
      const line = view.state.doc.lineAt(view.state.selection.main.head).number;
      const fix = fixes.peek().find(({ start }) => start.line + 1 === line);
      return fix !== undefined && applyFix(view, fix);
    },
  },
]);

export function squiggles(messages: Message[], file: string, text: Text): Diagnostic[] {
  return messages.flatMap((message) => {
    const [place, fix] = [placeIn(file, message), fixOf(message)];
    if (!place) return [];
    const said = [message.text, ...message.notes].join("\n");
    return {
      from: offsetOf(text, place.line, place.column),
      to: offsetOf(text, place.line, place.endColumn),
      severity: message.severity === "note" ? "info" : message.severity,
      message: said,
      renderMessage() {
        const dom = document.createElement("span");
        render(<WithCode text={said} />, dom);
        return dom;
      },
      actions: fix && [{ name: `Change to ${fix.text}`, apply: (view) => applyFix(view, fix) }],
    };
  });
}
