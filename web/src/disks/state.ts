// The file that the view shows, and the work that is under way on it.

import { batch, computed, effect, signal } from "@preact/signals";
import type { CopyOptions, ImageListing, ImageSource, Message } from "#engine";
import { EngineWorker } from "../engine/call";
import { messagesOf } from "../engine/failure";
import { formatOf } from "../project/formats";
import { disks, generation } from "../project/project";
import { view } from "../ui/view";
import { shownDisk } from "./open";

export const worker = new EngineWorker();

/** A file goes by its place in the listing, which holds only for this very source. */
export interface Opened {
  source: ImageSource;
  listing: ImageListing;
}

/** The shown file as it is now, which `opened` follows after a moment. */
export const wanted = computed((): ImageSource | undefined => {
  const file = disks.get(shownDisk.value) ?? disks.files.value[0];
  if (!file) return undefined;
  const { name: format, diskdef, slice } = formatOf(file.name);
  return { ...file, format, diskdef, slice };
});

export const opened = signal<Opened>();
/** An archive on the opened disk, whose files are listed in place of the disk's. */
export const inner = signal<Opened>();
/** The places of the files that are ticked. */
export const chosen = signal<ReadonlySet<number>>(new Set());
/** What has come of the last thing that the user did. */
export const outcome = signal<Message[]>([]);

const USUAL: CopyOptions = { lineEnds: "automatic", user: 0, unpack: false, force: false };
export const options = signal(USUAL);

const tasks = signal(0);
export const isBusy = computed(
  () => tasks.value > 0 || !isSameSource(wanted.value, opened.value?.source),
);

export function isSameSource(one?: ImageSource, other?: ImageSource): boolean {
  const keys = ["name", "bytes", "format", "diskdef", "slice"] as const;
  return keys.every((key) => one?.[key] === other?.[key]);
}

export function showInner(archive?: Opened): void {
  batch(() => {
    inner.value = archive;
    chosen.value = new Set();
  });
}

let listed: { source?: ImageSource; done: Promise<void> } = { done: Promise.resolve() };

async function list(source: ImageSource): Promise<void> {
  const unreadable = (error: unknown): ImageListing => ({
    ...{ archive: undefined, files: undefined, question: undefined, map: undefined },
    ...{ slices: undefined, isPackedFile: false, description: [], faults: [] },
    errors: messagesOf(error),
  });
  const listing = await worker.call((engine) => engine.listImage(source)).catch(unreadable);
  if (listed.source !== source) return;
  batch(() => {
    opened.value = { source, listing };
    showInner();
  });
}

function forget(): void {
  batch(() => {
    opened.value = undefined;
    outcome.value = [];
    // An override is meant for one disk.
    options.value = { ...options.peek(), force: false };
    showInner();
  });
}

// A guest may write to the disk many times a second, so a hidden view does not follow it.
effect(() => {
  const source = wanted.value;
  if (view.value !== "disks" || isSameSource(source, listed.source)) return;
  if (source?.name !== listed.source?.name) forget();
  listed = { source, done: source ? list(source) : Promise.resolve() };
});

generation.subscribe(() => {
  outcome.value = [];
  options.value = USUAL;
});

/** Runs something that the user has asked for. Its messages, or its failure, become the outcome. */
export async function work(task: () => Promise<Message[]>): Promise<void> {
  const [name, project] = [wanted.peek()?.name, generation.peek()];
  outcome.value = [];
  tasks.value++;
  const messages = await task().catch(messagesOf);
  await listed.done;
  batch(() => {
    tasks.value--;
    if (name === wanted.peek()?.name && project === generation.peek()) {
      outcome.value = messages;
    }
  });
}

/** Gives the focus to an element of the view, once what held it has gone. */
export function refocus(selector: string): void {
  requestAnimationFrame(() => document.querySelector<HTMLElement>(selector)?.focus());
}
