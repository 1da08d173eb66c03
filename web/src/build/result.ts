// The build itself, which follows the choices while the view is shown.

import { computed, effect, signal } from "@preact/signals";
import type { BuildOutcome, BuiltContainer, Message, NamedFile } from "#engine";
import { EngineWorker } from "../engine/call";
import { message, messagesOf } from "../engine/failure";
import { generation, isSameBytes } from "../project/project";
import { view } from "../ui/view";
import { saved } from "../write/documents";
import { isLibrary, type Request, request } from "./request";

export type Result = BuildOutcome & { request: Request };

const worker = new EngineWorker();
let underWay: Promise<void> | undefined;

/** The last build, to be shown. What is done with its disk must go through `currentResult`. */
export const lastResult = signal<Result | undefined>(undefined);
export const isBuilding = computed(() => lastResult.value?.request !== request.value);

/** Waits for the build of the choices as they then are. */
export async function currentResult(): Promise<Result> {
  for (;;) {
    await saved();
    const result = lastResult.peek();
    if (result?.request === request.peek()) return result;
    await (underWay ??= build(request.peek()).finally(() => (underWay = undefined)));
  }
}

/** The current disk in a container, unless the build fails. Throws if that cannot hold it. */
export async function currentDiskAs(container: BuiltContainer): Promise<NamedFile | undefined> {
  for (;;) {
    const { disk, request: built } = await currentResult();
    if (!disk) return undefined;
    const file = await worker.call((engine) => engine.buildDiskAs(built, container));
    if (built === request.peek()) return file;
  }
}

/** The text of a source that is built in, by the name that a message gives it. */
export function builtInSource(name: string): Promise<Uint8Array | undefined> {
  return worker.call((engine) => engine.builtInSource(request.peek().machine, name));
}

/** The machine's own BIOS or loader, and then its libraries. */
export function ownSources(ofLoader: boolean): Promise<NamedFile[]> {
  return worker.call((engine) => engine.ownSources(request.peek().machine, ofLoader));
}

async function build(wanted: Request): Promise<void> {
  const outcome =
    wanted.missing.length > 0
      ? failed(wanted.missing.map(sayMissing))
      : await worker
          .call((engine) => engine.buildDisk(wanted))
          .catch((thrown: unknown) => failed(messagesOf(thrown)));
  if (!outcome.layout) outcome.remarks.push(...(await sayShadowed(wanted).catch(() => [])));
  if (wanted === request.peek()) lastResult.value = { ...outcome, request: wanted };
}

function failed(failure: Message[]): BuildOutcome {
  return { layout: undefined, steps: [], remarks: [], failure, disk: undefined };
}

function sayMissing(name: string): Message {
  const advice = "help: add it again, or choose another";
  return message("error", `${name} is no longer among the project’s sources`, advice);
}

/** A library that belongs to another program of the project may be why a BIOS does not assemble. */
async function sayShadowed({ machine, libraries }: Request): Promise<Message[]> {
  const notes: Message[] = [];
  for (const { name, bytes } of libraries.filter(isLibrary)) {
    const own = await worker.call((engine) => engine.builtInSource(machine, name));
    if (!own || isSameBytes(own, bytes)) continue;
    const text = `the project’s ${name} is found before the machine’s own library of that name`;
    notes.push(message("note", text, "help: if it is not meant for this disk, rename it"));
  }
  return notes;
}

generation.subscribe(() => (lastResult.value = undefined));
effect(() => {
  // Each change is read, so that one made during a build starts the next.
  if (view.value === "build" && lastResult.value?.request !== request.value) void currentResult();
});
