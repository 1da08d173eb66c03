// Whole lines that are marked, and places in a text.

import { type Extension, type Line, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

export interface LineMarks {
  extension: Extension;
  /** Marks these lines, and no others. */
  of: (lines: number[]) => StateEffect<number[]>;
}

/** The marks move with their lines, unless `isBrief`: then the cursor's next move ends them. */
export function lineMarks(className: string, isBrief = false): LineMarks {
  const [set, mark] = [StateEffect.define<number[]>(), Decoration.line({ class: className })];
  const extension = StateField.define({
    create: () => Decoration.none,
    update(marks, { effects, changes, selection, newDoc }) {
      const lines = effects.findLast((effect) => effect.is(set))?.value;
      if (!lines) return isBrief && selection ? Decoration.none : marks.map(changes);
      const ranges = lines.map((line) => mark.range(lineOf(newDoc, line).from));
      return Decoration.set(ranges, true);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
  return { extension, of: (lines) => set.of(lines) };
}

/** Scrolls a line into its own pane. CodeMirror's way would scroll the page to that pane too. */
export function reveal(view: EditorView, offset: number): void {
  view.requestMeasure({
    key: reveal,
    read: () => view.lineBlockAt(Math.min(offset, view.state.doc.length)),
    write({ top, bottom }) {
      const { scrollTop, clientHeight } = view.scrollDOM;
      const isSeen = top >= scrollTop && bottom + 2 * (bottom - top) <= scrollTop + clientHeight;
      if (!isSeen) view.scrollDOM.scrollTop = top - clientHeight / 3;
    },
  });
}

/** The nearest line that there is. */
export function lineOf(text: Text, number: number): Line {
  return text.line(Math.min(Math.max(number, 1), text.lines));
}

/** Where the assembler's line and column are. It counts characters, and the editor UTF-16 units. */
export function offsetOf(text: Text, number: number, column: number): number {
  const line = lineOf(text, number);
  const before = Array.from(line.text).slice(0, column - 1);
  return line.from + before.join("").length;
}

/** The smallest single change that turns `old` into `text`. */
export function changeTo(old: string, text: string): { from: number; to: number; insert: string } {
  let [from, to, end] = [0, old.length, text.length];
  while (from < to && from < end && old[from] === text[from]) from++;
  while (to > from && end > from && old[to - 1] === text[end - 1]) [to, end] = [to - 1, end - 1];
  return { from, to, insert: text.slice(from, end) };
}
