// What the editor and the debugger share.

import { effect, type ReadonlySignal, signal } from "@preact/signals";
import * as v from "valibot";
import type { GuestState } from "#engine";
import { setting, sources } from "../project/project";

/** A line of a file of `sources`. Lines count from 1. */
const SourceLine = v.object({
  file: v.string(),
  line: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(0xffff_ffff)),
});
export type SourceLine = v.InferOutput<typeof SourceLine>;

export const breakpoints = setting("breakpoints", v.array(SourceLine), []);

/** The line at which the program is paused, or at which it has failed. */
export const stoppedAt = signal<SourceLine | undefined>(undefined);

/** Keeps `stoppedAt` on the innermost line of `sources` that a stopped guest is in. */
export function followInEditor(
  stop: ReadonlySignal<{ now: GuestState } | undefined>,
  state: ReadonlySignal<string>,
): void {
  effect(() => {
    const now = state.value === "ended" ? undefined : stop.value?.now;
    const lines = now ? [now.place, ...now.calls].map(({ line }) => line) : [];
    const names = sources.files.peek().map(({ name }) => name);
    const found = lines.find((line) => line && names.includes(line.file));
    if (!found) return;
    const own = (stoppedAt.value = { file: found.file, line: found.line });
    return () => {
      if (stoppedAt.peek() === own) stoppedAt.value = undefined;
    };
  });
}
