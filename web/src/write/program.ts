// Which file is the program, and what the assembler says of it.

import { computed, signal } from "@preact/signals";
import * as v from "valibot";
import type { Message, SourceReport, Sources } from "#engine";
import { EngineWorker } from "../engine/call";
import { messagesOf } from "../engine/failure";
import { machineFor } from "../project/build";
import { generation, setting, sources } from "../project/project";
import { newestOnly } from "./newest";
import { outsideText, shownFile } from "./open";

const chosen = setting("program", v.string(), "");
const dialects = setting("dialects", v.array(v.tuple([v.string(), v.string()])), []);

/** For all but the diagnostics, which must never wait behind a listing or a hover. */
export const answerer = new EngineWorker();
const checker = new EngineWorker();

export const programName = computed(
  () => (sources.get(chosen.value) ?? sources.get(shownFile.value?.name ?? ""))?.name,
);

export function chooseProgram(name: string): void {
  if (chosen.value !== name) chosen.value = name;
}

export function dialectOf(name: string): string | undefined {
  return new Map(dialects.value).get(name);
}

/** Without one, the assembler chooses. */
export function setDialectOf(name: string, dialect?: string): void {
  if (dialectOf(name) === dialect) return;
  const others = dialects.value.filter(([other]) => other !== name);
  dialects.value = dialect ? [...others, [name, dialect]] : others;
}

/** Whether a file is run as it is, with nothing to assemble. */
export function isAssembled(name: string): boolean {
  return /\.(COM|CMD|HEX)$/i.test(name);
}

/** What the engine needs to assemble the program. It is a new object after any change to that. */
export const request = computed((): Sources | undefined => {
  const main = programName.value;
  if (main === undefined || isAssembled(main)) return undefined;
  const files = [...sources.files.value];
  return { files, main, dialect: dialectOf(main), machine: machineFor(main) };
});

export interface Check {
  request: Sources;
  messages: Message[];
  /** There is none if the engine has refused the request. */
  report?: SourceReport;
}

const lastCheck = signal<Check | undefined>(undefined);

/** The newest result for the program. It may be of an earlier text. */
export const check = computed(() =>
  lastCheck.value?.request.main === request.value?.main ? lastCheck.value : undefined,
);

const checkNewest = newestOnly(async (request: Sources) => {
  const project = generation.peek();
  const result = await checker
    .call((engine) => engine.checkSources(request))
    .then(
      (report) => ({ report, messages: report.messages }),
      (error: unknown) => ({ messages: messagesOf(error) }),
    );
  if (project === generation.peek()) lastCheck.value = { request, ...result };
});

/** A library leaves the program as it is, unless only other programs read it. */
const follow = newestOnly(async (name: string) => {
  const [files, project] = [[...sources.files.peek()], generation.peek()];
  const asked = request.peek() ?? { files, main: name };
  const programs = isAssembled(name)
    ? [name]
    : await answerer.call((engine) => engine.programsOf(asked, name)).catch(() => []);
  const [first] = programs;
  if (first === undefined || project !== generation.peek()) return;
  if (name !== shownFile.peek()?.name) return;
  chooseProgram(programs.find((program) => program === programName.peek()) ?? first);
});

const shownSource = computed(() => (outsideText.value ? undefined : shownFile.value?.name));

/** Keeps the program and its diagnostics up to date, until what it returns is called. */
export function watchProgram(): () => void {
  const stops = [
    generation.subscribe(() => (lastCheck.value = undefined)),
    request.subscribe((asked) => asked && checkNewest(asked)),
    shownSource.subscribe((name) => name !== undefined && follow(name)),
  ];
  return () => stops.forEach((stop) => stop());
}
