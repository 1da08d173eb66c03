// What the user has said of each disk's format.

import * as v from "valibot";
import { setting } from "./project";

/** What is left out is found from the disk. */
const FormatChoice = v.object({
  /** A built-in format. */
  name: v.optional(v.string()),
  /** The text of one cpmtools entry, in place of a name. */
  diskdef: v.optional(v.string()),
  /** One of the disks on a card. */
  slice: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(0xffff_ffff))),
});
export type FormatChoice = v.InferOutput<typeof FormatChoice>;

const choices = setting("formats", v.array(v.tuple([v.string(), FormatChoice])), []);

export function formatOf(disk: string): FormatChoice {
  return new Map(choices.value).get(disk) ?? {};
}

/** Without a choice, it forgets the disk. */
export function setFormatOf(disk: string, choice?: FormatChoice): void {
  const others = choices.value.filter(([name]) => name !== disk);
  choices.value = choice ? [...others, [disk, choice]] : others;
}
