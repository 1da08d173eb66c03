// Hover, completion and going to a definition.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { type Extension, Prec, type Text } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { render, type VNode } from "preact";
import type { Sources, TextPosition } from "#engine";
import type { Engine } from "../../engine/call";
import { sources } from "../../project/project";
import { WithCode } from "../../ui/Messages";
import { saved } from "../documents";
import { outsideText, showSource, shownFile, showText } from "../open";
import { answerer, request } from "../program";
import { lineOf } from "./marks";

/** Asks about the shown file, once the project has its text. Without an answer it gives nothing. */
async function ask<T>(
  question: (engine: Engine, sources: Sources, file: string) => Promise<T>,
): Promise<T | undefined> {
  await saved();
  const [asked, file] = [request.peek(), shownFile.peek()?.name];
  if (!asked || file === undefined || outsideText.peek()) return undefined;
  // The list of problems already says why a request is refused.
  return answerer.call((engine) => question(engine, asked, file)).catch(() => undefined);
}

function positionOf(text: Text, offset: number): TextPosition {
  const { number, from } = text.lineAt(offset);
  return { line: number - 1, character: offset - from };
}

export function offsetAt(text: Text, { line, character }: TextPosition): number {
  const { from, to } = lineOf(text, line + 1);
  return Math.min(from + character, to);
}

/** Shows a line of a file of the project, or of a library that is built in. */
export async function showPlace(file: string, line: number, column?: number): Promise<void> {
  if (sources.get(file)) {
    showSource(file, line, column);
    return;
  }
  const asked = request.peek();
  const text = asked && (await answerer.call((engine) => engine.libraryText(asked, file)));
  if (text) showText(file, new TextEncoder().encode(text), line);
}

function goToDefinition(view: EditorView, offset: number): boolean {
  const at = positionOf(view.state.doc, offset);
  void ask((engine, sources, file) => engine.definitionAt(sources, file, at)).then(
    (found) => found && showPlace(found.file, found.start.line + 1, found.start.character + 1),
  );
  return true;
}

/** The engine's Markdown has only paragraphs, names in backquotes, and fenced code. */
function Markdown({ text }: { text: string }): VNode {
  const parts = text.split(/^(`{3,})asm\n([^]*?)\n\1$/m);
  const block = (part: string, at: number): VNode | VNode[] => {
    if (at % 3 === 2) return <pre>{part}</pre>;
    const paragraphs = at % 3 === 0 ? part.split("\n").filter(Boolean) : [];
    return paragraphs.map((paragraph) => (
      <p>
        <WithCode text={paragraph} />
      </p>
    ));
  };
  return <>{parts.map(block)}</>;
}

async function hover(view: EditorView, offset: number): Promise<Tooltip | null> {
  const { doc } = view.state;
  const at = positionOf(doc, offset);
  const found = await ask((engine, sources, file) => engine.hoverAt(sources, file, at));
  if (!found || doc !== view.state.doc) return null;
  const dom = Object.assign(document.createElement("div"), { className: "write-hover" });
  render(<Markdown text={found.text} />, dom);
  return {
    pos: offsetAt(doc, found.start),
    end: offsetAt(doc, found.end),
    create: () => ({ dom }),
  };
}

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const word = context.matchBefore(/[\w$?@.]*/);
  // One letter is mostly a register, and a digit starts a number.
  if (!word || (!context.explicit && !/^\D./.test(word.text))) return null;
  const at = positionOf(context.state.doc, context.pos);
  const options = await ask((engine, sources, file) => engine.completionsAt(sources, file, at));
  return options ? { from: word.from, options, validFor: /^[\w$?@.]+$/ } : null;
}

export const answers: Extension = [
  hoverTooltip(hover, { hideOnChange: true }),
  // Nothing is selected at first, so that Enter and Tab after a whole word do what they always do.
  autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
  Prec.high(
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      { key: "F12", run: (view) => goToDefinition(view, view.state.selection.main.head) },
    ]),
  ),
  EditorView.domEventHandlers({
    mousedown(event, view) {
      const isWanted = (event.ctrlKey || event.metaKey) && event.button === 0;
      const offset = isWanted ? view.posAtCoords(event) : null;
      return offset !== null && goToDefinition(view, offset);
    },
  }),
];
