// Calls to the engine's own functions, made in a worker so that a long one never freezes the page.

import type { Remote } from "comlink";
import type * as exports from "#engine";
import { isFailure } from "./failure";
import { connect } from "./start";

export type Engine = Remote<typeof exports>;

/** A worker that starts at its first call. Calls to one take turns, so each job has its own. */
export class EngineWorker {
  #running?: { worker: Worker; engine: Promise<Engine>; stopped: AbortController };

  /** Throws a `Failure` if the input is refused. */
  async call<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    const running = (this.#running ??= start());
    const { signal } = running.stopped;
    try {
      return await new Promise<T>((resolve, reject) => {
        const abort = (): void => reject(signal.reason as Error);
        signal.addEventListener("abort", abort);
        const done = running.engine.then(work).then(resolve, reject);
        void done.finally(() => signal.removeEventListener("abort", abort));
      });
    } catch (error) {
      // After a panic the engine's memory is not to be trusted.
      if (!isFailure(error) && this.#running === running) this.stop();
      throw error;
    }
  }

  /** Ends the calls under way, which throw an `AbortError`. The next call starts afresh. */
  stop(): void {
    this.#running?.worker.terminate();
    this.#running?.stopped.abort();
    this.#running = undefined;
  }
}

function start(): { worker: Worker; engine: Promise<Engine>; stopped: AbortController } {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  return { worker, engine: connect<typeof exports>(worker), stopped: new AbortController() };
}
