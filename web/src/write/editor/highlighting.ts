// Colours, from the same grammars as the VS Code extension's.

import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import asm80 from "../../../../editors/vscode/syntaxes/asm80.json";
import asm86 from "../../../../editors/vscode/syntaxes/asm86.json";

/** The little of TextMate's format that those grammars use. */
interface Pattern {
  name?: string;
  match?: string;
  begin?: string;
  captures?: { 1: { name: string } };
}

/** The start of a scope's name, its tag, and its colour. */
const SCOPES = [
  ["comment", "comment", "--muted"],
  ["string", "string", "--green"],
  ["constant", "number", "--amber"],
  ["entity", "labelName", "--rose"],
  ["variable.other", "macroName", "--rose"],
  ["variable.language", "atom", "--teal"],
  ["keyword.other", "keyword", "--blue"],
  ["keyword", "meta", "--violet"],
] as const;

const colours = HighlightStyle.define(
  SCOPES.map(([, tag, colour]) => ({ tag: tags[tag], color: `var(${colour})` })),
);

function ruleOf({ name, match, begin, captures }: Pattern): {
  expression: RegExp;
  tag: string | null;
  isBlock: boolean;
} {
  const scope = name ?? captures?.[1].name ?? "";
  return {
    expression: new RegExp((match ?? begin ?? "").replace("(?i)", ""), "iy"),
    tag: SCOPES.find(([start]) => scope.startsWith(start))?.[1] ?? null,
    isBlock: begin !== undefined,
  };
}

function language(patterns: Pattern[]): Extension {
  const rules = patterns.map(ruleOf);
  /** `closer` is the character that ends the block comment under way. */
  const token = (stream: StringStream, state: { closer?: string }): string | null => {
    if (state.closer !== undefined) {
      if (stream.skipTo(state.closer)) state.closer = undefined;
      stream.skipToEnd();
      return "comment";
    }
    if (stream.eatSpace()) return null;
    for (const { expression, tag, isBlock } of rules) {
      expression.lastIndex = stream.pos;
      const found = expression.exec(stream.string);
      if (!found) continue;
      stream.pos = expression.lastIndex;
      if (isBlock) state.closer = found[1];
      return tag;
    }
    stream.next();
    return null;
  };
  const languageData = { commentTokens: { line: ";" }, wordChars: "$?@" };
  const parser = StreamLanguage.define({ startState: () => ({}), token, languageData });
  return [parser, syntaxHighlighting(colours)];
}

export const LANGUAGES = { asm80: language(asm80.patterns), asm86: language(asm86.patterns) };
