// The machine that each disk was built for, or has been said to be for.

import * as v from "valibot";
import { settingOfEachDisk } from "./project";

const word = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(0xffff));

/** What is left out is found from the disk, or is the target's own. */
export const MachineChoice = v.object({
  target: v.optional(v.string()),
  /** In kilobytes. */
  memory: v.optional(word),
  isZ80: v.optional(v.boolean()),
  defines: v.optional(v.array(v.tuple([v.string(), word]))),
});
export type MachineChoice = v.InferOutput<typeof MachineChoice>;

export const [machineOf, setMachineOf] = settingOfEachDisk("machines", MachineChoice, {});
