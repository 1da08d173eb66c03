// What the user has said of each disk's format.

import * as v from "valibot";
import { settingOfEachDisk } from "./project";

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

export const [formatOf, setFormatOf] = settingOfEachDisk("formats", FormatChoice, {});
