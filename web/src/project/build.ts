// What the boot disk is to be built from. It lies here since the editor needs it too.

import * as v from "valibot";
import { MachineChoice } from "./machines";
import { setting, sources } from "./project";

/** The system and the files for the disk are whatever `inputs` has under `system/` and `files/`. */
const BuildChoices = v.object({
  machine: v.optional(MachineChoice, { target: "imsai" }),
  /** Files of `sources`. Without them, the machine's own are taken. */
  bios: v.optional(v.string()),
  overlays: v.optional(v.array(v.string()), []),
  loader: v.optional(v.string()),
  mayTruncate: v.optional(v.boolean(), false),
  skipsProof: v.optional(v.boolean(), false),
  isBare: v.optional(v.boolean(), false),
  autorun: v.optional(v.string(), ""),
});
export type BuildChoices = v.InferOutput<typeof BuildChoices>;

export const buildChoices = setting("build", BuildChoices, v.parse(BuildChoices, {}));

/** The machine that a source is the BIOS, an overlay or the loader for, if it is one. */
export function machineFor(source: string): MachineChoice | undefined {
  const { machine, bios, overlays, loader } = buildChoices.value;
  const file = sources.get(source);
  const isPart = [bios, loader, ...overlays].some((name) => name && sources.get(name) === file);
  return file && isPart ? machine : undefined;
}
