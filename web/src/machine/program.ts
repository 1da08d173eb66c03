// The program that the editor runs, with `sources` as its drive A.

import { computed, signal } from "@preact/signals";
import * as v from "valibot";
import type { NamedFile } from "#engine";
import { isSameBytes, setting, sources } from "../project/project";
import { sampleProject } from "../project/sample";
import { followInEditor } from "./debugging";
import { Runner } from "./runner";
import { TerminalKind } from "./terminals";

/** A program that asks for a key this soon after Run gets the focus. */
const FOCUS_MILLISECONDS = 2000;

export interface Program {
  /** A source, or a HEX, COM or CMD file, among `sources`. */
  main: string;
  dialect?: string;
  defines: [string, number][];
}

/** Without one, a source decides, and any other program has an 8080. */
export const Processor = v.picklist(["", "8080", "Z80"]);

export const commandTail = setting("commandTail", v.string(), "");
export const programProcessor = setting("programProcessor", Processor, "");
export const programTerminal = setting("programTerminal", TerminalKind, "ansi");

export const runner = new Runner({
  label: "Program’s terminal",
  folder: sources,
  terminal: () => programTerminal.value,
});
followInEditor(runner.stop, runner.state);

/** The files that the running program was given. */
const given = signal<readonly NamedFile[]>([]);
let asked: { at: number; from: Element | null } | undefined;

/** Whether the file in which the program is stopped has been edited since it was assembled. */
export const isOutdated = computed(() => {
  const name = runner.stop.value?.now.place.line?.file;
  const old = given.value.find((file) => file.name === name);
  return old !== undefined && sources.get(old.name)?.bytes !== old.bytes;
});

/** With `isPaused`, it stops at its first instruction. */
export function runProgram(program: Program, isPaused = false): void {
  asked = { at: performance.now(), from: document.activeElement };
  start(program, isPaused);
}

/** So that a first visit shows what the sample does. Nothing else runs unasked. */
export function runIfSample(program: Program): void {
  const sample = sampleProject();
  const isUntouched = ({ name, bytes }: NamedFile): boolean => {
    const original = sample.get(sources.prefix + name);
    return original !== undefined && isSameBytes(original, bytes);
  };
  if (runner.state.peek() === "off" && sources.files.peek().every(isUntouched)) start(program);
}

function start({ main, dialect, defines }: Program, isPaused = false): void {
  void runner.start((engine, written) => {
    const files = [...(given.value = sources.files.peek())];
    written.noteGiven(files);
    const isZ80 = programProcessor.value ? programProcessor.value === "Z80" : undefined;
    return engine.startGuest({
      files,
      main,
      dialect,
      machine: { defines, isZ80 },
      tail: commandTail.value,
    });
  }, isPaused);
}

runner.state.subscribe((state) => {
  if (state !== "waiting" || !asked) return;
  const isSoon = performance.now() - asked.at < FOCUS_MILLISECONDS;
  if (isSoon && document.activeElement === asked.from) runner.screen.focus();
  asked = undefined;
});
