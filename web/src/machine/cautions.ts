// What to know before a disk is booted or sent, since it may not be taken as the user thinks.

import { signal } from "@preact/signals";
import type { Message } from "#engine";
import { message } from "../engine/failure";
import { formatOf } from "../project/formats";

/** The files of `disks` that were built before the build's choices or sources last changed. */
export const outdatedBuilds = signal<string[]>([]);

export function sayOutdated(disk: string): Message[] {
  if (!outdatedBuilds.value.includes(disk)) return [];
  const text = `${disk} was built before your last change to the build’s choices or sources.`;
  return [message("warning", text, "“Build a boot disk” has the new one.")];
}

/** A drive and the writer take a whole image in the machine's format. `used` is that, if known. */
export function sayUnusedFormat(disk: string, used?: string): Message[] {
  const { name, diskdef, slice } = formatOf(disk);
  const said: Message[] = [];
  if (slice !== undefined) {
    const text = `The whole of ${disk} is taken here, and not its slice ${slice}.`;
    said.push(message("warning", text, "“Download…” in “Open a disk” gives a slice by itself."));
  }
  if (diskdef !== undefined || (name !== undefined && name !== used)) {
    const chosen = name ?? "your diskdef";
    const text = `${disk} is taken in ${used ?? "the machine’s own format"} here, though you chose ${chosen} in “Open a disk”.`;
    const risk = "If the two differ, the machine will misread its files, and may write over them.";
    said.push(message("warning", text, risk));
  }
  return said;
}
