// Files from and to the user's own machine.

import type { NamedFile } from "#engine";
import { messagesOf } from "../engine/failure";
import { tell } from "./dialog";

/** The same as the commands' limit. */
const LARGEST_INPUT = 64 << 20;

/** Those that cannot be read are left out, and the user is told. */
export async function readFiles(files: Iterable<File>, most = LARGEST_INPUT): Promise<NamedFile[]> {
  const read: NamedFile[] = [];
  for (const file of [...files]) {
    try {
      if (file.size > most) throw new Error(`it is larger than ${most >> 20} MiB, the limit`);
      // Such a character would turn round the rest of any sentence that has the name.
      const name = file.name.replace(/\p{Bidi_Control}/gu, "_");
      read.push({ name, bytes: new Uint8Array(await file.arrayBuffer()) });
    } catch (error) {
      await tell(`${file.name} cannot be read`, messagesOf(error));
    }
  }
  return read;
}

/** Opens the browser's file chooser. There are none if the user cancels. */
export async function chooseFiles(multiple = true, most?: number): Promise<NamedFile[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple });
  await new Promise((resolve) => {
    input.onchange = input.oncancel = resolve;
    input.click();
  });
  return readFiles(input.files ?? [], most);
}

export function download(name: string, bytes: Uint8Array): void {
  const blob = new Blob([bytes.slice()], { type: "application/octet-stream" });
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
