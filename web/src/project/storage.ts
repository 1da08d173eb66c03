// The browser's store, which has one entry for each file of the project.

import { computed, signal } from "@preact/signals";
import { createStore, entries, promisifyRequest } from "idb-keyval";

/** Files by their paths, such as `sources/HELLO.ASM`. */
export type Files = Map<string, Uint8Array>;

const store = createStore("cpmforge", "project");
/** What is still to be written; `null` erases. */
const pending = new Map<string, Uint8Array | null>();
let isScheduled = false;
let isUnread = false;
const changesUnderWay = signal(0);
const hasFailed = signal(false);
const isElsewhere = signal(false);

/** `elsewhere` is for a project that another tab has opened since, and now owns. */
export const storageState = computed(() => {
  if (isElsewhere.value) return "elsewhere";
  if (hasFailed.value) return "failed";
  return changesUnderWay.value > 0 ? "saving" : "saved";
});

/** The project is not called saved until `change` has ended. */
export function whileSaving(change: Promise<void>): Promise<void> {
  changesUnderWay.value = changesUnderWay.peek() + 1;
  return change.finally(() => (changesUnderWay.value -= 1));
}

const tabs = new BroadcastChannel("cpmforge");
tabs.onmessage = () => (isElsewhere.value = true);

export async function readAll(): Promise<Files> {
  tabs.postMessage("opened");
  try {
    return new Map(await entries<string, Uint8Array>(store));
  } catch {
    // Writing now could replace what could not be read.
    isUnread = true;
    hasFailed.value = true;
    return new Map();
  }
}

/** Changes made in one go are stored together or not at all. */
export function write(path: string, bytes: Uint8Array | null): void {
  if (isUnread || isElsewhere.peek()) return;
  pending.set(path, bytes);
  if (isScheduled) return;
  isScheduled = true;
  void whileSaving(Promise.resolve().then(flush));
}

async function flush(): Promise<void> {
  isScheduled = false;
  const changes = [...pending];
  const isStored = await commit(changes).then(
    () => true,
    () => false,
  );
  // What failed stays pending, and is tried again with the next change.
  for (const [path, bytes] of isStored ? changes : []) {
    if (pending.get(path) === bytes) pending.delete(path);
  }
  hasFailed.value = !isStored;
}

async function commit(changes: [string, Uint8Array | null][]): Promise<void> {
  await store("readwrite", (files) => {
    for (const [path, bytes] of changes) {
      if (bytes) files.put(bytes, path);
      else files.delete(path);
    }
    const done = promisifyRequest(files.transaction);
    files.transaction.commit();
    return done;
  });
}
