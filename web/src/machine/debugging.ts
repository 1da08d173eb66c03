// What the editor and the debugger share.

import { signal } from "@preact/signals";
import * as v from "valibot";
import { setting } from "../project/project";

/** A line of a file of `sources`. Lines count from 1. */
const SourceLine = v.object({
  file: v.string(),
  line: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(0xffff_ffff)),
});
export type SourceLine = v.InferOutput<typeof SourceLine>;

export const breakpoints = setting("breakpoints", v.array(SourceLine), []);

/** The line at which the program is paused, or at which it has failed. */
export const stoppedAt = signal<SourceLine | undefined>(undefined);
