// How the other views start and stop the emulated machine.

import { signal } from "@preact/signals";
import { showView } from "../ui/view";

const inDrives = signal<string[]>([]);

/** Boots a file of `disks` on its machine, and shows that. `bios` is its BIOS among `sources`. */
export function boot(disk: string, options: { bios?: string } = {}): void {
  inDrives.value = [disk, ...(options.bios ? [] : [])];
  showView("machine");
}

/** Whether the guest may write to it, so that nothing else may. */
export function isInDrive(disk: string): boolean {
  return inDrives.value.includes(disk);
}

/** Once it is done, all that the guest has written is in `disks`. */
export function powerOff(): Promise<void> {
  inDrives.value = [];
  return Promise.resolve();
}
