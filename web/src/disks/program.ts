// Puts the editor's program on a disk.

import type { NamedFile } from "#engine";
import { messagesOf } from "../engine/failure";
import { disks, generation } from "../project/project";
import { askWhich } from "../ui/choice";
import { tell } from "../ui/dialog";
import { addFiles } from "./changes";
import { showDisk } from "./open";
import { refocus, wanted, worker } from "./state";

/** The disk that the view last showed is offered first. */
async function askForDisk(program: string): Promise<string | undefined> {
  const names = new Set([wanted.peek() ?? [], disks.files.peek()].flat().map(({ name }) => name));
  const options = [...names].map((name): [string, string] => [name, name]);
  // An IMSAI cannot run a program for CP/M-86.
  if (/\.COM$/i.test(program)) options.push(["", "A new IMSAI boot disk"]);
  if (options.length === 0) throw new Error("The project has no disk yet, so build or open one.");
  const chosen = await askWhich(`Put ${program} on which disk?`, options, "Put it there");
  if (chosen !== "") return chosen;
  const project = generation.peek();
  const bytes = await worker.call((engine) => engine.sampleBootDisk());
  return project === generation.peek() ? disks.add("imsai.dsk", bytes) : undefined;
}

export async function putProgram(program: NamedFile): Promise<void> {
  try {
    const name = await askForDisk(program.name);
    if (name === undefined) return;
    showDisk(name);
    refocus("#disks-title");
    const source = wanted.peek();
    // The view's choice of line ends is for the user's own files.
    if (source?.name === name) await addFiles(source, [program], "binary");
  } catch (error) {
    await tell(`${program.name} is not put on a disk`, messagesOf(error));
  }
}
