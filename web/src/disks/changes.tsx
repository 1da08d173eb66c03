// Adding and erasing files, and taking that back.

import { computed, signal } from "@preact/signals";
import type { ImageSource, ListedFile, NamedFile } from "#engine";
import { message } from "../engine/failure";
import { isInDrive, powerOff } from "../machine/boot";
import { disks } from "../project/project";
import { ask, confirm } from "../ui/dialog";
import { Messages } from "../ui/Messages";
import { counted } from "../ui/words";
import { type Opened, options, refocus, wanted, work, worker } from "./state";

const lastChange = signal<{ before: NamedFile; after: Uint8Array }>();

/** Only while nothing else has changed the disk since. */
export const canUndo = computed(() => {
  const change = lastChange.value;
  return change !== undefined && change.after === wanted.value?.bytes;
});

/** Whether the disk is free to be changed, if need be once the user has switched the guest off. */
export async function takeFromDrive(name: string): Promise<boolean> {
  if (!isInDrive(name)) return true;
  const text = "It cannot be changed while the emulator has it. What was written to it is kept.";
  if (!(await confirm(`${name} is in a drive`, text, "Switch off"))) return false;
  await powerOff();
  return true;
}

function store({ name, bytes }: NamedFile, after: Uint8Array): void {
  if (disks.get(name)?.bytes !== bytes || isInDrive(name)) {
    throw new Error(`${name} has changed in the meantime, so it is left as it is; try again`);
  }
  disks.put(name, after);
  lastChange.value = { before: { name, bytes }, after };
}

export async function addFiles(
  source: ImageSource,
  files: NamedFile[],
  lineEnds = options.peek().lineEnds,
): Promise<void> {
  if (files.length === 0 || !(await takeFromDrive(source.name))) return;
  await work(async () => {
    const now = { ...source, ...disks.get(source.name) };
    const image = await worker.call((engine) =>
      engine.addFiles(now, files, { ...options.peek(), lineEnds }),
    );
    if (image.replaced > 0) {
      const title = `Replace ${counted(image.replaced, "file")} on ${source.name}?`;
      const choices = { action: "Replace", isDangerous: true };
      if (!(await ask(title, <Messages messages={image.messages} />, choices))) return [];
    }
    store(now, image.bytes);
    const notes = image.messages.map(({ text }) => text);
    return [message("note", `Added ${counted(files.length, "file")}`, ...notes)];
  });
}

export function fullName({ user, name }: ListedFile): string {
  return user ? `${user}:${name}` : name;
}

export async function eraseFiles({ source, listing }: Opened, places: number[]): Promise<void> {
  const MOST_NAMED = 12;
  const names = places.flatMap((place) => listing.files?.[place] ?? []).map(fullName);
  const count = counted(names.length, "file");
  const text = names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ", …" : "");
  if (!(await confirm(`Erase ${count} on ${source.name}?`, text, "Erase"))) return;
  if (!(await takeFromDrive(source.name))) return;
  await work(async () => {
    const list = new Uint32Array(places);
    store(source, await worker.call((engine) => engine.eraseFiles(source, list, options.peek())));
    refocus("#disks-files");
    return [message("note", `Erased ${count}`)];
  });
}

export async function undo(): Promise<void> {
  const change = lastChange.peek();
  if (!change || !(await takeFromDrive(change.before.name))) return;
  await work(async () => {
    store({ name: change.before.name, bytes: change.after }, change.before.bytes);
    lastChange.value = undefined;
    refocus("#disks-files");
    return Promise.resolve([message("note", "The last change is undone")]);
  });
}
