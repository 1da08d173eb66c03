// The emulated machine, and how the other views start and stop it.

import { computed, signal } from "@preact/signals";
import * as v from "valibot";
import type { GuestFacts, GuestRequest } from "#engine";
import type { Engine } from "../engine/call";
import { isFailure, message } from "../engine/failure";
import { machineOf } from "../project/machines";
import { disks, generation, setting, sources } from "../project/project";
import { showView } from "../ui/view";
import { sayOutdated, sayUnusedFormat } from "./cautions";
import { followInEditor } from "./debugging";
import { Runner } from "./runner";
import { TerminalKind } from "./terminals";
import type { WrittenFiles } from "./written";

export const DRIVES = ["Boot drive", "Second drive", "Third drive", "Fourth drive"];

const chosenDisks = setting("drives", v.array(v.string()), []);
export const machineTerminal = setting("machineTerminal", TerminalKind, "ansi");
export const isRealSpeed = setting("isRealSpeed", v.boolean(), false);

/** The disk in each drive, or "". */
export const drives = computed(() =>
  DRIVES.map((_, drive) => disks.get(chosenDisks.value[drive] ?? "")?.name ?? ""),
);

/** The machines that the boot disk could be for, if it has left that in doubt. */
export const candidates = signal<string[]>([]);

export const machine = new Runner({
  label: "Machine’s terminal",
  folder: disks,
  terminal: () => machineTerminal.value,
  isRealSpeed: () => isRealSpeed.value,
});
followInEditor(machine.stop, machine.state);

/** What the guest has in its drives, which trails `drives` while a disk is being changed. */
const held = signal<string[]>([]);
/** The source of each disk's BIOS, where the build has named it. */
const biosOf = new Map<string, string | undefined>();
generation.subscribe(() => biosOf.clear());

/** Boots a file of `disks` on its machine, and shows that. `bios` is its BIOS among `sources`. */
export function boot(disk: string, options: { bios?: string } = {}): void {
  if (drives.peek()[0] !== disk) chosenDisks.value = [disk];
  if ("bios" in options) biosOf.set(disk, options.bios);
  showView("machine");
  powerOn();
}

/** Whether the guest may write to it, so that nothing else may. */
export function isInDrive(disk: string): boolean {
  const isOn = machine.facts.value !== undefined || machine.state.value === "starting";
  return isOn && [...held.value, ...drives.value].includes(disk);
}

/** Once it is done, all that the guest has written is in `disks`. */
export function powerOff(): Promise<void> {
  return machine.end();
}

/** A machine that is on is reset. */
export function powerOn(): void {
  const started = machine.start(async (engine, written) => {
    const [first = "", ...others] = drives.peek();
    [held.value, candidates.value] = [[first], []];
    const facts = await startOn(engine, written, first);
    for (const [index, name] of others.entries()) {
      if (name) await insert(engine, written, index + 1, name);
    }
    return facts;
  });
  void started.then(() => machine.facts.peek() && machine.screen.focus());
}

/** Changes a drive's disk, even while the machine runs. A disk leaves any other drive. */
export function putInDrive(drive: number, name: string): void {
  const old = drives.peek();
  const from = name ? old.indexOf(name) : -1;
  if (from === drive) return;
  chosenDisks.value = old.map((each, at) => (at === drive ? name : at === from ? "" : each));
  // A question or a refusal was about the old boot disk.
  if (machine.state.peek() === "refused") void machine.end();
  void machine.change(async (engine, written) => {
    for (const emptied of [from, drive].filter((at) => held.peek()[at])) {
      await engine.changeGuestDisk(emptied);
      machine.note(written.keep(await engine.takeGuestChanges()));
      hold(emptied, "");
    }
    if (name) await insert(engine, written, drive, name);
  });
}

function hold(drive: number, name: string): void {
  held.value = DRIVES.map((_, at) => (at === drive ? name : (held.peek()[at] ?? "")));
}

async function startOn(engine: Engine, written: WrittenFiles, name: string): Promise<GuestFacts> {
  const disk = disks.get(name);
  if (!disk) throw new Error("There is no disk in the boot drive.");
  written.noteGiven([disk]);
  machine.note([...sayOutdated(name), ...sayUnusedFormat(name)]);
  const request: GuestRequest = { machine: machineOf(name), disk, files: [] };
  const bios = sources.get(biosOf.get(name) ?? "")?.name;
  const withLines =
    bios &&
    (await engine
      .startGuest({ ...request, bios, files: [...sources.files.peek()] })
      .catch((error: unknown) => (isFailure(error) ? undefined : Promise.reject(error as Error))));
  if (withLines) return withLines;
  try {
    const facts = await engine.startGuest(request);
    if (bios) machine.note([message("note", `${bios} does not assemble, so it is not used.`)]);
    return facts;
  } catch (error) {
    if (isFailure(error) && !request.machine.target) {
      candidates.value = await engine.possibleTargets(disk.bytes);
    }
    throw error;
  }
}

/** A disk that is refused is taken out again, and the machine goes on without it. */
async function insert(
  engine: Engine,
  written: WrittenFiles,
  drive: number,
  name: string,
): Promise<void> {
  const disk = disks.get(name);
  if (!disk) return;
  written.noteGiven([disk]);
  try {
    await engine.changeGuestDisk(drive, disk);
    hold(drive, name);
    machine.note(sayUnusedFormat(name));
  } catch (error) {
    if (!isFailure(error)) throw error;
    machine.note(error.messages);
    chosenDisks.value = drives.peek().map((each) => (each === name ? "" : each));
  }
}
