// The three things that go over the line: the writer, a disk to it, and a diskette from it.

import { proxy } from "comlink";
import type { Message, PagePort, SendRequest, WriterFormat } from "#engine";
import { EngineWorker } from "../engine/call";
import { message, messagesOf } from "../engine/failure";
import { disks, generation } from "../project/project";
import { confirm } from "../ui/dialog";
import { line, listeners } from "./connection";
import { type Job, run } from "./job";
import { BITS_PER_BYTE } from "./line";

/** Time for a monitor to store a record, since nothing tells us when it is ready. */
const PAUSE_MILLISECONDS = 20;
const LONGEST_PIECE = 80;
const LINE_FEED = 10;

const worker = new EngineWorker();

/** Types the writer into a monitor that has been told to load it. */
export function loadWriter(bytes: Uint8Array, success: string): Promise<void> {
  return run("load", [bytes.length], async (job) => {
    try {
      for (let at = 0; at < bytes.length;) {
        job.advance(at);
        job.stopped.signal.throwIfAborted();
        const most = bytes.subarray(at, at + LONGEST_PIECE);
        const piece = most.slice(0, most.indexOf(LINE_FEED) + 1 || most.length);
        at += piece.length;
        // The browser takes the bytes long before they have left.
        const onLine = (piece.length * BITS_PER_BYTE * 1000) / job.line.baudRate;
        await job.line.write(piece);
        await new Promise((resolve) => setTimeout(resolve, onLine + PAUSE_MILLISECONDS));
      }
      return { messages: [message("note", success)] };
    } catch (error) {
      return { messages: whyStopped(job, error) };
    }
  });
}

export function writeDiskette(
  request: SendRequest,
  format: WriterFormat,
  name: string,
): Promise<void> {
  return run("write", format.trackEnds, async (job) => {
    const port = new JobPort(job, name);
    try {
      const repeated = await worker.call((engine) => engine.writeDiskette(request, proxy(port)));
      const noise = repeated > 0 ? ` Blocks that had to be sent again: ${repeated}.` : "";
      const verified = `All ${job.ends.length} tracks were written and read back.`;
      return { success: `${name} is on the diskette. ${verified}${noise}` };
    } catch (error) {
      return { messages: whyStopped(job, error, disketteAfter(job)) };
    } finally {
      port.close();
    }
  });
}

export function readDiskette(request: SendRequest, format: WriterFormat): Promise<void> {
  return run("read", format.trackEnds, async (job) => {
    const [port, project] = [new JobPort(job, ""), generation.peek()];
    try {
      const bytes = await worker.call((engine) =>
        engine.readDiskette(request, format.name, proxy(port)),
      );
      if (generation.peek() !== project) return {};
      const image = disks.add("diskette.dsk", bytes);
      return { success: `The diskette is now ${image}, among the project’s disks.`, image };
    } catch (error) {
      return { messages: whyStopped(job, error, "No image was made.") };
    } finally {
      port.close();
    }
  });
}

function disketteAfter({ done, tracksDone, ends }: Job): string {
  if (done.value === undefined) return "The diskette was left as it is.";
  if (tracksDone === 0) return "No track was completed.";
  return `The diskette is incomplete: ${tracksDone} of ${ends.length} tracks were written.`;
}

function whyStopped(job: Job, error: unknown, ...notes: string[]): Message[] {
  if (line.peek() !== job.line) return [message("error", "The port was lost.", ...notes)];
  if (job.stopped.signal.aborted) return [message("warning", "You cancelled it.", ...notes)];
  return messagesOf(error).map((each) => ({ ...each, notes: [...each.notes, ...notes] }));
}

/** The line and the user, as the engine sees them during one job. */
class JobPort implements PagePort {
  #arrived: number[] = [];
  #wake?: () => void;
  readonly #listener = (bytes: Uint8Array): void => {
    this.#arrived.push(...bytes);
    this.#wake?.();
  };

  constructor(
    readonly job: Job,
    readonly disk: string,
  ) {
    listeners.add(this.#listener);
    job.stopped.signal.addEventListener("abort", () => this.#wake?.());
  }

  async read(milliseconds: number): Promise<Uint8Array | null> {
    const { signal } = this.job.stopped;
    // No timer is set for 0, since a hidden tab would stretch it to a second for every block.
    if (this.#arrived.length === 0 && milliseconds > 0 && !signal.aborted) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        timer = setTimeout(resolve, milliseconds);
      });
      clearTimeout(timer);
    }
    return signal.aborted ? null : Uint8Array.from(this.#arrived.splice(0));
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.job.line.write(bytes);
  }

  async confirm(question: string): Promise<boolean> {
    const title = question.replace(/ \(Y\/N\)\? $/, "?");
    const text = `All that it holds will be lost, and ${this.disk} will take its place.`;
    const isAgreed = await confirm(title, text, "Overwrite");
    if (!isAgreed || this.job.stopped.signal.aborted) {
      this.job.cancel();
      return false;
    }
    this.job.advance(0);
    return true;
  }

  progress(bytes: number): void {
    this.job.advance(bytes);
  }

  close(): void {
    listeners.delete(this.#listener);
  }
}
