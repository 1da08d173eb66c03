// The guest's cycles in a second of real time, with all that the page spends on it counted.

import { signal } from "@preact/signals";

const WINDOW_MILLISECONDS = 500;

export class Speedometer {
  /** Of the last whole window in which the guest did not wait. */
  readonly megahertz = signal<number | undefined>(undefined);
  #since = 0;
  #cycles = 0;

  restart(): void {
    [this.#since, this.#cycles] = [performance.now(), 0];
  }

  count(cycles: number): void {
    this.#cycles += cycles;
    const elapsed = performance.now() - this.#since;
    if (elapsed < WINDOW_MILLISECONDS) return;
    this.megahertz.value = this.#cycles / elapsed / 1000;
    this.restart();
  }
}
