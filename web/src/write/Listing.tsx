// The listing, which follows the source's cursor. A double click or Enter goes the other way.

import { EditorState } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { effect, signal } from "@preact/signals";
import { ChevronDown, ChevronRight } from "lucide-preact";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SourceListing, Sources } from "#engine";
import { showPlace } from "./editor/answers";
import { cursorLine } from "./editor/editor";
import { changeTo, lineMarks, lineOf, reveal } from "./editor/marks";
import { textBasics } from "./editor/state";
import { newestOnly } from "./newest";
import { shownFile } from "./open";
import { answerer, check } from "./program";

const NONE: SourceListing = { text: "", files: [], entries: [] };
const listing = signal(NONE);
const isOpen = signal(true);
const followed = lineMarks("write-followed");

const list = newestOnly(async (asked: Sources | undefined) => {
  const made =
    asked && (await answerer.call((engine) => engine.listSources(asked)).catch(() => NONE));
  listing.value = made ?? NONE;
});

/** The rows of a source line. */
function rowsOf({ files, entries }: SourceListing, name: string, line: number): number[] {
  const file = files.indexOf(name);
  return entries.filter(
    (_, at) => at % 3 === 0 && entries[at + 1] === file && entries[at + 2] === line,
  );
}

function showSourceOfRow(view: EditorView): boolean {
  const { files, entries } = listing.peek();
  const row = view.state.doc.lineAt(view.state.selection.main.head).number;
  const found = entries.findIndex((number, at) => at % 3 === 0 && number >= row);
  const [file, line] = [files[entries[found + 1] ?? 0], entries[found + 2]];
  if (found >= 0 && file !== undefined && line !== undefined) void showPlace(file, line);
  return true;
}

function listingView(parent: Element): EditorView {
  const extensions = [
    EditorState.readOnly.of(true),
    EditorView.contentAttributes.of({
      "aria-label": "Listing text",
      inputmode: "none",
      tabindex: "0",
    }),
    keymap.of([{ key: "Enter", run: showSourceOfRow }]),
    EditorView.domEventHandlers({ dblclick: (_, view) => showSourceOfRow(view) }),
    followed.extension,
    placeholder("A source’s addresses and bytes show here."),
    textBasics,
  ];
  return new EditorView({ parent, extensions });
}

function Rows(): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!holder.current) return;
    const view = listingView(holder.current);
    let shown = "";
    const stops = [
      check.subscribe((last) => list(last?.request)),
      effect(() => {
        const { text } = listing.value;
        if (text !== shown) view.dispatch({ changes: changeTo(shown, text), filter: false });
        shown = text;
        const rows = rowsOf(listing.value, shownFile.value?.name ?? "", cursorLine.value);
        view.dispatch({ effects: followed.of(rows) });
        if (rows[0]) reveal(view, lineOf(view.state.doc, rows[0]).from);
      }),
    ];
    return () => [...stops, () => view.destroy()].forEach((stop) => stop());
  }, []);
  return <div class="write-text" ref={holder} />;
}

export function Listing(): VNode {
  const Arrow = isOpen.value ? ChevronDown : ChevronRight;
  return (
    <section class={`write-listing ${isOpen.value ? "is-open" : ""}`} aria-label="Listing">
      <div class="write-title">
        <h2>
          <button
            type="button"
            aria-expanded={isOpen.value}
            onClick={() => (isOpen.value = !isOpen.value)}
          >
            <Arrow size={14} aria-hidden="true" />
            Listing
          </button>
        </h2>
        <span class="muted">{check.value?.request.main}</span>
      </div>
      {isOpen.value && <Rows />}
    </section>
  );
}
