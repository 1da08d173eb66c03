// The browser's store, which has one entry for each file of the project.

import { signal } from "@preact/signals";
import { createStore, entries, promisifyRequest } from "idb-keyval";

/** Files by their paths, such as `sources/HELLO.ASM`. */
export type Files = Map<string, Uint8Array>;

const store = createStore("cpmforge", "project");
/** What is still to be written; `null` erases. */
const pending = new Map<string, Uint8Array | null>();
let isScheduled = false;
let writing = 0;
let isUnread = false;

/** `elsewhere` is for a project that another tab has opened since, and now owns. */
export const storageState = signal<"saved" | "saving" | "failed" | "elsewhere">("saved");

const tabs = new BroadcastChannel("cpmforge");
tabs.onmessage = () => (storageState.value = "elsewhere");

export async function readAll(): Promise<Files> {
  tabs.postMessage("opened");
  try {
    return new Map(await entries<string, Uint8Array>(store));
  } catch {
    // Writing now could replace what could not be read.
    isUnread = true;
    storageState.value = "failed";
    return new Map();
  }
}

/** Changes made in one go are stored together or not at all. */
export function write(path: string, bytes: Uint8Array | null): void {
  if (isUnread || storageState.peek() === "elsewhere") return;
  pending.set(path, bytes);
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => void flush());
}

async function flush(): Promise<void> {
  isScheduled = false;
  const changes = [...pending];
  writing += 1;
  if (storageState.peek() === "saved") storageState.value = "saving";
  const isStored = await commit(changes).then(
    () => true,
    () => false,
  );
  writing -= 1;
  // What failed stays pending, and is tried again with the next change.
  for (const [path, bytes] of isStored ? changes : []) {
    if (pending.get(path) === bytes) pending.delete(path);
  }
  if (storageState.peek() === "elsewhere") return;
  if (!isStored) storageState.value = "failed";
  else if (writing === 0) storageState.value = "saved";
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
