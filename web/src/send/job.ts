// The one transfer that may be under way, and how the last one ended.

import { effect, signal } from "@preact/signals";
import type { Message } from "#engine";
import { generation } from "../project/project";
import { storageState } from "../project/storage";
import { disconnect, line } from "./connection";
import type { Line } from "./line";

export class Job {
  /** In bytes. It is undefined until the other end is ready. */
  readonly done = signal<number>();
  readonly stopped = new AbortController();
  #began = 0;

  constructor(
    readonly kind: "load" | "write" | "read",
    readonly line: Line,
    /** The bytes up to the end of each track. A file that has no tracks has only its length. */
    readonly ends: readonly number[],
  ) {}

  get total(): number {
    return this.ends.at(-1) ?? 0;
  }

  get tracksDone(): number {
    return this.ends.filter((end) => end <= (this.done.value ?? 0)).length;
  }

  /** It is unknown until two tracks have shown how long the drive takes. */
  get secondsLeft(): number | undefined {
    const done = this.done.value ?? 0;
    if (this.tracksDone < 2) return undefined;
    return ((performance.now() - this.#began) / 1000 / done) * (this.total - done);
  }

  advance(bytes: number): void {
    if (this.done.peek() === undefined) this.#began = performance.now();
    this.done.value = Math.min(bytes, this.total);
  }

  cancel(): void {
    this.stopped.abort();
  }
}

export interface Outcome {
  kind: Job["kind"];
  /** What was achieved, if all went well. */
  success?: string;
  messages?: Message[];
  /** The file of `disks` that was made. */
  image?: string;
}

export const job = signal<Job>();
export const outcome = signal<Outcome>();

/** Does nothing if there is no port, or the port is in use. */
export async function run(
  kind: Job["kind"],
  ends: readonly number[],
  work: (job: Job) => Promise<Omit<Outcome, "kind">>,
): Promise<void> {
  const [open, project] = [line.peek(), generation.peek()];
  if (!open || job.peek()) return;
  const own = (job.value = new Job(kind, open, ends));
  outcome.value = undefined;
  const stopWatching = effect(() => {
    if (line.value !== open || generation.value !== project) own.cancel();
  });
  // A computer that fell asleep would end the transfer. The browser is free to refuse.
  const awake = navigator.wakeLock.request().catch(() => undefined);
  try {
    const result = await work(own);
    if (generation.peek() === project) outcome.value = { kind, ...result };
  } finally {
    stopWatching();
    job.value = undefined;
    void awake.then((lock) => lock?.release());
  }
}

effect(() => {
  if (generation.value > 0) outcome.value = undefined;
});

// The tab that has taken the project over will want the port. A diskette is finished first.
effect(() => {
  if (storageState.value === "elsewhere" && job.value?.kind !== "write") void disconnect();
});

addEventListener("beforeunload", (event) => {
  if (job.peek()) event.preventDefault();
});
