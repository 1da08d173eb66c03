// What the user does with whole files.

import { batch } from "@preact/signals";
import type { NamedFile } from "#engine";
import { message } from "../engine/failure";
import { buildChoices, machineFor } from "../project/build";
import { generation, sources } from "../project/project";
import { askForText, confirm, tell } from "../ui/dialog";
import { download } from "../ui/files";
import { moveDocument, readText, saved, withText } from "./documents";
import { breakpointsIn, setBreakpointsIn } from "./editor/breakpoints";
import { showFile, shownFile } from "./open";
import { chooseProgram, dialectOf, programName, setDialectOf } from "./program";

/** Asks until the name can be used. `own` is a file's present name, which it may keep. */
async function askForName(
  title: string,
  action: string,
  initial: string,
  own?: string,
): Promise<string | undefined> {
  for (let name: string | undefined = initial; ;) {
    name = await askForText(title, "Name", name, action);
    if (!name) return undefined;
    if (!name.includes(".") && own === undefined) name += ".ASM";
    const taken = sources.get(name);
    let fault;
    if (/[/\\\p{Cc}]|^\.+$/u.test(name)) fault = "a file’s name cannot be a folder’s, or hold one";
    else if (taken && taken.name !== own) fault = `there is a ${taken.name} already`;
    else return name;
    await tell("That name cannot be used", [message("error", fault)]);
  }
}

function create(name: string, bytes: Uint8Array): void {
  batch(() => showFile(sources.add(name, bytes), { takesFocus: true }));
}

export async function newFile(): Promise<void> {
  const name = await askForName("New file", "Create", "");
  if (name !== undefined) create(name, new Uint8Array());
}

/** Puts a packed file, or a text from outside the project, into the project as plain text. */
export async function editCopy(file: NamedFile, suggestedName: string): Promise<void> {
  const name = await askForName("Edit a copy", "Copy", suggestedName);
  if (name !== undefined) create(name, await withText(file, (await readText(file)).text));
}

export async function addFiles(files: NamedFile[]): Promise<void> {
  const project = generation.peek();
  await saved();
  const clashes = files.filter(({ name, bytes }) => sources.hasOther(name, bytes));
  const names = clashes.map(({ name }) => name).join(", ");
  const loss = "The project has other contents under that name, which will go.";
  const replaces = names !== "" && (await confirm(`Replace ${names}?`, loss, "Replace"));
  if (project !== generation.peek()) return;
  batch(() => {
    const added = files.flatMap((file) => {
      if (!clashes.includes(file)) return sources.add(file.name, file.bytes);
      if (!replaces) return [];
      const name = sources.get(file.name)?.name ?? file.name;
      sources.put(name, file.bytes);
      return name;
    });
    const shown = added.find((name) => /\.(ASM|MAC|Z80|A86)$/i.test(name)) ?? added[0];
    if (shown !== undefined) showFile(shown);
  });
}

/** Moves what is kept under a file's name. Without a new name, it drops that. */
function moveSettings(name: string, newName?: string): void {
  const [lines, dialect] = [breakpointsIn(name), dialectOf(name)];
  moveDocument(name, newName);
  setBreakpointsIn(name, []);
  setDialectOf(name);
  if (newName === undefined) return;
  setBreakpointsIn(newName, lines);
  setDialectOf(newName, dialect);
  if (programName.value === name) chooseProgram(newName);
  const moved = (part: string): string => (sources.get(part)?.name === name ? newName : part);
  const { bios, loader, overlays } = buildChoices.value;
  if (!machineFor(name)) return;
  buildChoices.value = {
    ...buildChoices.value,
    bios: bios && moved(bios),
    loader: loader && moved(loader),
    overlays: overlays.map(moved),
  };
}

export async function renameFile(name: string): Promise<void> {
  const newName = await askForName(`Rename ${name}`, "Rename", name, name);
  await saved();
  const file = sources.get(name);
  if (!file || newName === undefined || newName === name) return;
  batch(() => {
    moveSettings(name, newName);
    sources.remove(name);
    sources.put(newName, file.bytes);
    showFile(newName);
  });
}

export async function deleteFile(name: string): Promise<void> {
  if (!(await confirm(`Delete ${name}?`, "This cannot be undone.", "Delete"))) return;
  batch(() => {
    moveSettings(name);
    sources.remove(name);
    const next = sources.get(programName.value ?? "") ?? shownFile.value;
    showFile(next?.name ?? "");
  });
}

export async function downloadShown(): Promise<void> {
  await saved();
  const file = shownFile.peek();
  if (file) download(file.name.replace(/.*\//s, ""), file.bytes);
}
