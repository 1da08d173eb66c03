// The way into this view from the others.

import { signal } from "@preact/signals";
import { showView } from "../ui/view";

/** The file of `disks` that is to be sent. */
export const wantedDisk = signal<string>();

/** Shows the view with this file of `disks` chosen. */
export function sendDisk(disk: string): void {
  wantedDisk.value = disk;
  showView("send");
}
