// Puts what a guest has written into the project.

import { batch } from "@preact/signals";
import type { GuestChange, Message, NamedFile } from "#engine";
import { message } from "../engine/failure";
import type { Folder } from "../project/project";

/** A guest that writes without end is stopped before it has added this much to the project. */
const [MOST_FILES, MOST_BYTES] = [1000, 64 << 20];

export class WrittenFiles {
  /** By the guest's name: the project's file as it was given to the guest, or last written here. */
  readonly #known = new Map<string, NamedFile>();
  readonly #added = { files: 0, bytes: 0 };

  constructor(readonly folder: Folder) {}

  noteGiven(files: readonly NamedFile[]): void {
    for (const file of files) this.#known.set(file.name, file);
  }

  /** What the user has changed meanwhile stays, and the guest's version gets another name. */
  keep(changes: GuestChange[]): Message[] {
    this.#checkGrowth(changes);
    return batch(() => changes.flatMap((change) => this.#keep(change)));
  }

  #checkGrowth(changes: GuestChange[]): void {
    for (const { name, bytes } of changes) {
      const old = this.#known.get(name)?.bytes;
      this.#added.files += (bytes ? 1 : 0) - (old ? 1 : 0);
      this.#added.bytes += (bytes?.length ?? 0) - (old?.length ?? 0);
    }
    if (this.#added.files <= MOST_FILES && this.#added.bytes <= MOST_BYTES) return;
    const limit = `${MOST_FILES} files or ${MOST_BYTES >> 20} MiB`;
    throw new Error(`It has written more than ${limit}, so its latest writes are not kept.`);
  }

  #keep({ name, bytes }: GuestChange): Message[] {
    const known = this.#known.get(name);
    const place = known?.name ?? name;
    const isUntouched = this.folder.get(place)?.bytes === known?.bytes;
    if (!bytes) {
      if (isUntouched) this.folder.remove(place);
      this.#known.delete(name);
      return [];
    }
    if (isUntouched) this.folder.put(place, bytes);
    const kept = this.folder.get(isUntouched ? place : this.folder.add(place, bytes));
    if (kept) this.#known.set(name, kept);
    if (!kept || kept.name === place) return [];
    const text = `${place} has been changed meanwhile, so what the guest wrote is in ${kept.name}.`;
    return [message("warning", text)];
  }
}
