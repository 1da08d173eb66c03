// The gutter that shows and sets breakpoints, which stay with their lines through edits.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { EditorView, gutter, GutterMarker, keymap, type ViewUpdate } from "@codemirror/view";
import { breakpoints } from "../../machine/debugging";

class Dot extends GutterMarker {
  override elementClass = "write-breakpoint";
}
const DOT = new Dot();

/** Tells the gutter its file's lines. */
export const showBreakpoints = StateEffect.define<number[]>();

const dots = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(old, { effects, changes, newDoc }) {
    const lines = effects.findLast((effect) => effect.is(showBreakpoints))?.value;
    const dots = lines
      ?.filter((line) => line <= newDoc.lines)
      .map((line) => DOT.range(newDoc.line(line).from));
    return dots ? RangeSet.of(dots, true) : old.map(changes);
  },
});

export function breakpointsIn(name: string): number[] {
  return breakpoints.value.filter(({ file }) => file === name).map(({ line }) => line);
}

export function setBreakpointsIn(file: string, lines: number[]): void {
  if (lines.join() === breakpointsIn(file).join()) return;
  const others = breakpoints.value.filter((other) => other.file !== file);
  breakpoints.value = [...others, ...[...new Set(lines)].map((line) => ({ file, line }))];
}

/** Where a line is after an edit: nowhere, if it has been deleted with a line end. */
function moved(number: number, { startState, state, changes }: ViewUpdate): number[] {
  if (number > startState.doc.lines) return [];
  const line = startState.doc.line(number);
  const deletions: unknown[] = [];
  changes.iterChangedRanges((from, to) => {
    if (from <= line.from && to >= line.to && to - from > line.length) deletions.push(from);
  });
  return deletions.length > 0 ? [] : [state.doc.lineAt(changes.mapPos(line.from, 1)).number];
}

/** `file` gives the name of the file, or nothing if it is not one of the project's. */
export function breakpointGutter(file: () => string | undefined): Extension {
  const toggle = (view: EditorView, at: number): boolean => {
    const [name, line] = [file(), view.state.doc.lineAt(at).number];
    if (name === undefined) return false;
    const lines = breakpointsIn(name);
    const isSet = lines.includes(line);
    setBreakpointsIn(name, isSet ? lines.filter((other) => other !== line) : [...lines, line]);
    const said = `Breakpoint ${isSet ? "cleared" : "set"} at line ${line}`;
    view.dispatch({ effects: EditorView.announce.of(said) });
    return true;
  };
  return [
    dots,
    gutter({
      class: "write-breakpoints",
      markers: (view) => view.state.field(dots),
      renderEmptyElements: true,
      domEventHandlers: { mousedown: (view, line) => toggle(view, line.from) },
    }),
    keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main.head) }]),
    EditorView.updateListener.of((update) => {
      const name = update.docChanged ? file() : undefined;
      if (name === undefined) return;
      const lines = breakpointsIn(name).flatMap((line) => moved(line, update));
      setBreakpointsIn(name, lines);
      update.view.dispatch({ effects: showBreakpoints.of(lines) });
    }),
  ];
}
