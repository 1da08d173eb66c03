// Taking the user's files into the project as the parts of a disk. Nothing is replaced unasked.

import { batch } from "@preact/signals";
import type { NamedFile } from "#engine";
import { message, messagesOf } from "../engine/failure";
import { buildChoices } from "../project/build";
import { generation, inputs, sources } from "../project/project";
import { askWhich } from "../ui/choice";
import { askForText, confirm, tell } from "../ui/dialog";
import { showSource } from "../write/open";
import { choose, type InputKind, inputsOf, isLibrary } from "./request";
import { ownSources } from "./result";

export type Program = "bios" | "loader";
export const PROGRAM_NAMES = { bios: "BIOS", loader: "loader" };

const namesOf = (files: NamedFile[]): string => files.map(({ name }) => name).join(", ");

/** `MACLIB` asks for a library by its name, so one that is taken cannot just get a number. */
async function addLibraries(libraries: NamedFile[]): Promise<boolean> {
  const clashes = libraries.filter(({ name, bytes }) => sources.hasOther(name, bytes));
  const wanted =
    clashes.length === 0
      ? "new"
      : await askWhich(
          `The project has another ${namesOf(clashes)}`,
          [
            ["new", "Use the new, and keep the project’s under a numbered name"],
            ["old", "Go on using the project’s"],
          ],
          "Continue",
        );
  if (!wanted) return false;
  batch(() => {
    for (const { name, bytes } of libraries) {
      const old = sources.get(name);
      if (old && wanted === "old") continue;
      sources.put(name, bytes);
      if (old) sources.add(old.name, old.bytes);
    }
  });
  return true;
}

/** Returns its name among `sources`, unless the user cancels. */
async function addProgram(
  program: Program,
  main: NamedFile,
  libraries: NamedFile[],
): Promise<string | undefined> {
  if (!(await addLibraries(libraries))) return undefined;
  const name = sources.add(main.name, main.bytes);
  choose({ [program]: name });
  return name;
}

/** A BIOS or a loader with its libraries, or only further libraries for it. */
export async function takeProgram(program: Program, files: NamedFile[]): Promise<void> {
  const candidates = files.filter((file) => !isLibrary(file));
  if (candidates.length === 0) {
    await addLibraries(files);
    return;
  }
  const options = candidates.map(({ name }): [string, string] => [name, name]);
  const name =
    candidates.length > 1
      ? await askWhich(`Which is the ${PROGRAM_NAMES[program]}?`, options, "Use it")
      : candidates[0]?.name;
  const main = files.find((file) => file.name === name);
  const libraries = files.filter((file) => file !== main);
  if (main) await addProgram(program, main, libraries);
}

/** Puts the machine's own into `sources`, builds with that from now on, and opens it. */
export async function editCopy(program: Program): Promise<void> {
  const project = generation.peek();
  try {
    const [main, ...libraries] = await ownSources(program === "loader");
    if (!main || project !== generation.peek()) return;
    const name = await addProgram(program, main, libraries);
    if (name) showSource(name);
  } catch (thrown) {
    await tell(`The ${PROGRAM_NAMES[program]} cannot be copied`, messagesOf(thrown));
  }
}

export function takeOverlays(files: NamedFile[]): void {
  const added = files.map(({ name, bytes }) => sources.add(name, bytes));
  choose({ overlays: [...new Set([...buildChoices.value.overlays, ...added])] });
}

/** Without files, it goes back to our own CCP and BDOS. */
export async function setSystem(files: NamedFile[]): Promise<void> {
  const old = inputsOf("system");
  const loss = `${namesOf(old)} will no longer be kept as the project’s system.`;
  if (old.length > 0 && !(await confirm("Replace the system?", loss, "Replace"))) return;
  batch(() => {
    for (const { name } of old) inputs.remove(`system/${name}`);
    put("system", files);
  });
}

export async function takeFiles(files: NamedFile[]): Promise<void> {
  const clashes = files.filter(({ name, bytes }) => inputs.hasOther(`files/${name}`, bytes));
  const loss = `The disk already gets another ${namesOf(clashes)}.`;
  if (clashes.length === 0 || (await confirm("Replace files?", loss, "Replace")))
    put("files", files);
}

export async function renameFile({ name, bytes }: NamedFile): Promise<void> {
  const wanted = await askForText(`Rename ${name}`, "Name on the disk", name, "Rename");
  if (!wanted || wanted === name) return;
  const taken = inputs.get(`files/${wanted}`);
  if (/[/\\]/.test(wanted) || (taken && taken !== inputs.get(`files/${name}`))) {
    const why = taken ? `the disk already gets a file ${wanted}` : "a name has no slash";
    return tell(`${name} is not renamed`, [message("error", why)]);
  }
  batch(() => {
    inputs.remove(`files/${name}`);
    put("files", [{ name: wanted, bytes }]);
  });
}

export async function removeFiles(files: NamedFile[]): Promise<void> {
  const loss = `The project keeps no copy of ${files.length > 1 ? "them" : "it"}.`;
  const what = files.length > 1 ? `all ${files.length} files` : namesOf(files);
  if (!(await confirm(`Remove ${what}?`, loss, "Remove"))) return;
  batch(() => files.forEach(({ name }) => inputs.remove(`files/${name}`)));
}

function put(kind: InputKind, files: NamedFile[]): void {
  batch(() => files.forEach(({ name, bytes }) => inputs.put(`${kind}/${name}`, bytes)));
}

/** For files that are dropped beside the fields. A name does not tell what a file is for. */
export async function takeAny(files: NamedFile[]): Promise<void> {
  if (files.length === 0) return;
  const use = await askWhich(
    files.length > 1 ? `What are these ${files.length} files?` : `What is ${namesOf(files)}?`,
    [
      ["files", "To go on the disk"],
      ["bios", "A BIOS, with any libraries"],
      ["loader", "A loader, with any libraries"],
      ["system", "A system: MOVCPM.COM, a SYSGEN image, CPM.SYS, or a disk with one"],
    ],
    "Use",
  );
  if (use === "files") await takeFiles(files);
  else if (use === "system") await setSystem(files);
  else if (use) await takeProgram(use, files);
}
