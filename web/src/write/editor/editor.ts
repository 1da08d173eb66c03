// The one editor, which shows each file in turn, and follows the project and the debugger.

import { isolateHistory } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { batch, computed, effect, signal } from "@preact/signals";
import type { Message, NamedFile } from "#engine";
import { messagesOf } from "../../engine/failure";
import { stoppedAt } from "../../machine/debugging";
import { generation, sources } from "../../project/project";
import type { Document } from "../documents";
import { documentOf, isCurrentIn, isInStep, keepDocument, readText, save } from "../documents";
import { type Jump, jump, outsideText, showFile, shownFile } from "../open";
import { check } from "../program";
import { breakpointsIn, showBreakpoints } from "./breakpoints";
import { findFixes, squiggles } from "./diagnostics";
import { LANGUAGES } from "./highlighting";
import { changeTo, offsetOf, reveal } from "./marks";
import { editorState, perFile, soughtLine, stoppedLine } from "./state";

export const editor = new EditorView();

/** What is in the editor. It lags behind the shown file while that is being read. */
const current = signal<Document | undefined>(undefined);
/** Why the shown file has no text. */
export const refusal = signal<Message[] | undefined>(undefined);
export const cursorLine = signal(1);
export const isPacked = computed(() => current.value?.isPacked ?? false);

/** The document, once it is that of the shown file. */
const ready = computed(() => {
  const [document, file] = [current.value, shownFile.value];
  return document?.name === file?.name && document && isInStep(document, file)
    ? document
    : undefined;
});

const listener = EditorView.updateListener.of(({ state, docChanged }) => {
  const document = current.peek();
  if (document) document.state = state;
  if (document && docChanged) save(document);
  cursorLine.value = state.doc.lineAt(state.selection.main.head).number;
});

function put(document: Document | undefined): void {
  const old = current.peek();
  if (old === document && editor.state === document?.state) return;
  if (old) old.scroll = editor.scrollSnapshot();
  batch(() => {
    current.value = undefined;
    editor.setState(document?.state ?? EditorState.create());
    current.value = document;
  });
  if (!document?.scroll) editor.scrollDOM.scrollTo(0, 0);
  // Even an empty transaction tells the listener where the cursor is.
  editor.dispatch({ effects: document?.scroll ?? [] });
}

/** A file that something else has changed keeps its history, so that Undo gives the old text. */
async function load(file: NamedFile, isOutside: boolean): Promise<void> {
  const read = await readText(file).catch(messagesOf);
  if (file !== shownFile.peek()) return;
  refusal.value = Array.isArray(read) ? read : undefined;
  if (Array.isArray(read)) {
    put(undefined);
    return;
  }
  const old = isOutside ? undefined : documentOf(file.name);
  const state = old
    ? old.state.update({
        changes: changeTo(old.state.doc.toString(), read.text),
        annotations: isolateHistory.of("full"),
        filter: false,
      }).state
    : editorState(read.text, listener);
  const { name, bytes } = file;
  const { isPacked } = read;
  const scroll = old && old === current.peek() ? editor.scrollSnapshot() : old?.scroll;
  const document = { name, original: bytes, stored: bytes, isPacked, state, scroll };
  if (!isOutside) keepDocument(document);
  put(document);
}

function open(file: NamedFile | undefined): void {
  const isOutside = outsideText.peek() !== undefined;
  const document = isOutside ? undefined : documentOf(file?.name ?? "");
  if (!file || (document && isInStep(document, file))) {
    refusal.value = undefined;
    put(document);
  } else void load(file, isOutside);
}

function go({ line, column = 1, takesFocus }: Jump): void {
  if (line !== undefined) {
    const anchor = offsetOf(editor.state.doc, line, column);
    reveal(editor, anchor);
    // The debugger marks its own line, and must leave the page where it is.
    const effects = takesFocus ? [EditorView.scrollIntoView(anchor), soughtLine.of([line])] : [];
    editor.dispatch({ selection: { anchor }, effects });
  }
  if (takesFocus) editor.focus();
}

const language = computed(() => {
  const name = current.value?.name ?? "";
  const { request, report } = check.value ?? {};
  const program = report?.libraries.includes(name) ? request?.main : name;
  return /\.A86$/i.test(program ?? "") ? LANGUAGES.asm86 : LANGUAGES.asm80;
});

/** Until its text has come, typing would go into the file before. */
const isReadOnly = computed(() => !ready.value || !!outsideText.value || isPacked.value);
const label = computed(() => `Source of ${shownFile.value?.name ?? "nothing"}`);

/** Each effect changes the editor later, since it may itself be run from inside a change. */
function follow<T>(read: (document: Document) => T, apply: (value: T) => void): () => void {
  let runs = 0;
  return effect(() => {
    const [document, run] = [current.value, ++runs];
    if (!document) return;
    const value = read(document);
    queueMicrotask(() => run === runs && apply(value));
  });
}

function configure(): () => void {
  return follow(
    () => [
      language.value,
      EditorState.readOnly.of(isReadOnly.value),
      EditorView.contentAttributes.of({ "aria-label": label.value, tabindex: "0" }),
    ],
    (extensions) => editor.dispatch({ effects: perFile.reconfigure(extensions) }),
  );
}

function showDebugging(): () => void {
  return follow(
    () => {
      const name = outsideText.value ? undefined : ready.value?.name;
      const stop = stoppedAt.value;
      return [
        showBreakpoints.of(name === undefined ? [] : breakpointsIn(name)),
        stoppedLine.of(stop && stop.file === name ? [stop.line] : []),
      ];
    },
    (effects) => editor.dispatch({ effects }),
  );
}

function showDiagnostics(): () => void {
  return follow(
    (document) => {
      const last = outsideText.value ? undefined : check.value;
      // The squiggles of an earlier text have moved with the edits, and stay until newer ones come.
      if (last && !isCurrentIn(document, last.request.files)) return undefined;
      return squiggles(last?.messages ?? [], document.name, document.state.doc);
    },
    (found) => found && editor.dispatch(setDiagnostics(editor.state, found)),
  );
}

/** Keeps the editor up to date, until what it returns is called. */
export function watchEditor(): () => void {
  const stops = [
    computed(() => [shownFile.value, generation.value] as const).subscribe(([file]) => open(file)),
    stoppedAt.subscribe((stop) => {
      if (stop && sources.get(stop.file)) showFile(stop.file, { ...stop, takesFocus: false });
    }),
    configure(),
    showDebugging(),
    showDiagnostics(),
    effect(() => {
      const [last, name] = [check.value, current.value?.name];
      if (last?.messages.length && name !== undefined) findFixes([last.request, name]);
    }),
    effect(() => {
      const to = ready.value && jump.value;
      if (!to) return;
      jump.value = undefined;
      // By then the view is shown, so that it can be measured and take the focus.
      setTimeout(() => go(to));
    }),
  ];
  return () => stops.forEach((stop) => stop());
}
