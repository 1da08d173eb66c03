// What can be done with the disk that has been built, and with a line that a message names.

import { effect, signal } from "@preact/signals";
import type { BuiltContainer, NamedFile, Place } from "#engine";
import { showDisk } from "../disks/open";
import { message, messagesOf } from "../engine/failure";
import { boot, isInDrive, powerOff } from "../machine/boot";
import { outdatedBuilds } from "../machine/cautions";
import { buildChoices, machineFor } from "../project/build";
import { setMachineOf } from "../project/machines";
import { disks, generation, isSameBytes, sources } from "../project/project";
import { sendDisk } from "../send/open";
import { tell } from "../ui/dialog";
import { download } from "../ui/files";
import { showSource, showText } from "../write/open";
import { chooseProgram } from "../write/program";
import { inputsOf, request as choices } from "./request";
import { builtInSource, currentDiskAs, currentResult, lastResult, type Result } from "./result";

/** What has been put among `disks` from here, by its usual name. */
const kept = new Map<string, NamedFile>();
generation.subscribe(() => kept.clear());

/** The build that each file of `disks` came from, until that file is removed. */
const origins = signal<[disk: string, built: Result][]>([]);
generation.subscribe(() => (origins.value = []));
disks.files.subscribe(() => (origins.value = origins.peek().filter(([name]) => disks.get(name))));

function isOutdated({ request, disk }: Result): boolean {
  const [now, last] = [choices.value, lastResult.value];
  if (request === now || request.machine.target !== now.machine.target) return false;
  const rebuilt = last?.request === now ? last.disk : undefined;
  return !(disk && rebuilt && isSameBytes(disk.bytes, rebuilt.bytes));
}

effect(() => {
  outdatedBuilds.value = origins.value.flatMap(([name, built]) => (isOutdated(built) ? name : []));
});

/** A new build takes the place of the last one, unless that has been changed or is in use. */
function keep({ name: usual, bytes }: NamedFile): string {
  const last = kept.get(usual);
  const stored = last && disks.get(last.name);
  if (stored && isSameBytes(stored.bytes, last.bytes) && !isInDrive(stored.name)) {
    disks.put(stored.name, bytes);
    kept.set(usual, { name: stored.name, bytes });
    return stored.name;
  }
  const before = disks.files.peek();
  const name = disks.add(usual, bytes);
  // A disk with the same bytes that was there already may be the user's own.
  if (disks.files.peek() !== before) kept.set(usual, { name, bytes });
  return name;
}

/** Puts the current disk among `disks`, and gives `use` its name there. */
async function useDisk(use: (disk: string, bios?: string) => void): Promise<void> {
  const project = generation.peek();
  const built = await currentResult();
  const { disk, layout, request } = built;
  if (!disk || project !== generation.peek()) return;
  const name = keep(disk);
  origins.value = [...origins.peek().filter(([other]) => other !== name), [name, built]];
  setMachineOf(name, { ...request.machine, memory: layout?.memory });
  // The debugger could not match a BIOS's own bytes with those of one that has an overlay.
  use(name, request.overlays.length === 0 ? request.bios?.name : undefined);
}

export async function bootDisk(): Promise<void> {
  // Only then is it known whether the guest has written to the last build.
  if ([...kept.values()].some(({ name }) => isInDrive(name))) await powerOff();
  await useDisk((disk, bios) => boot(disk, { bios }));
}

export const showFiles = (): Promise<void> => useDisk((disk) => showDisk(disk));
export const send = (): Promise<void> => useDisk((disk) => sendDisk(disk));

export async function downloadRaw(): Promise<void> {
  const { disk } = await currentResult();
  if (disk) download(disk.name, disk.bytes);
}

export async function downloadAs(container: BuiltContainer): Promise<void> {
  try {
    const file = await currentDiskAs(container);
    if (file) download(file.name, file.bytes);
  } catch (thrown) {
    await tell(`This disk cannot be downloaded as ${container.toUpperCase()}`, messagesOf(thrown));
  }
}

export async function openPlace({ file, line, column }: Place): Promise<void> {
  const part = inputsOf("system").find(({ name }) => name === file);
  const isSource = !part && sources.get(file) !== undefined;
  const text = isSource ? undefined : (part?.bytes ?? (await builtInSource(file)));
  if (!isSource && !text) {
    return tell(`${file} cannot be shown`, [message("note", "The page has no text of it.")]);
  }
  // The editor then takes a library for a part of the BIOS, and offers the way back here.
  const { bios, loader } = buildChoices.value;
  const program = machineFor(file) ? file : (bios ?? loader);
  if (program !== undefined) chooseProgram(program);
  if (text) showText(file, text, line);
  else showSource(file, line, column);
}
