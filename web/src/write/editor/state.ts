// What the editor is made of.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  insertNewlineKeepIndent,
  insertTab,
} from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { outsideText, shownFile } from "../open";
import { answers } from "./answers";
import { breakpointGutter } from "./breakpoints";
import { fixKeys } from "./diagnostics";
import { lineMarks } from "./marks";

/** For what depends on the file's name and on the program. */
export const perFile = new Compartment();
export const stoppedLine = lineMarks("write-stopped");
export const soughtLine = lineMarks("write-sought", true);

/** What the source and the listing have in common. */
export const textBasics: Extension = [
  EditorState.tabSize.of(8),
  // Not every command of CodeMirror's asks first.
  EditorState.changeFilter.of(({ startState }) => !startState.readOnly),
  highlightSpecialChars(),
  search({ top: true }),
  keymap.of([...defaultKeymap, ...searchKeymap]),
];

// Shift+Tab leaves the editor unless text is selected. So does Tab after Escape, in CodeMirror.
const typing = keymap.of([
  { key: "Tab", run: (view) => !view.state.readOnly && insertTab(view) },
  { key: "Shift-Tab", run: (view) => !view.state.selection.main.empty && indentLess(view) },
  { key: "Enter", run: insertNewlineKeepIndent },
]);

export function editorState(text: string, listener: Extension): EditorState {
  return EditorState.create({
    doc: text,
    extensions: [
      perFile.of([]),
      breakpointGutter(() => (outsideText.peek() ? undefined : shownFile.peek()?.name)),
      lineNumbers(),
      highlightActiveLineGutter(),
      stoppedLine.extension,
      soughtLine.extension,
      history(),
      placeholder("This file is empty. Type here."),
      indentUnit.of("\t"),
      answers,
      fixKeys,
      typing,
      keymap.of([...historyKeymap, ...lintKeymap]),
      textBasics,
      EditorView.contentAttributes.of({ "aria-describedby": "write-leaving" }),
      // A dropped file joins the project, and is not pasted.
      EditorView.domEventHandlers({ drop: (event) => !!event.dataTransfer?.files.length }),
      listener,
    ],
  });
}
