// The user's choices with their files, as the engine takes them.

import { computed } from "@preact/signals";
import type { BuildRequest, NamedFile } from "#engine";
import { type BuildChoices, buildChoices } from "../project/build";
import { inputs, sources } from "../project/project";

/** The folders of `inputs`: a CCP and BDOS, and the files for the disk. */
export type InputKind = "system" | "files";

export function inputsOf(kind: InputKind): NamedFile[] {
  const own = inputs.files.value.filter(({ name }) => name.startsWith(`${kind}/`));
  return own.map(({ name, bytes }) => ({ name: name.slice(kind.length + 1), bytes }));
}

export const isLibrary = ({ name }: NamedFile): boolean => /\.(lib|inc)$/i.test(name);

export function choose(change: Partial<BuildChoices>): void {
  buildChoices.value = { ...buildChoices.value, ...change };
}

/** Whether the BIOS, the loader or the system is the user's. */
export const hasOwnPart = computed(() => {
  const { bios, loader } = buildChoices.value;
  return bios !== undefined || loader !== undefined || inputsOf("system").length > 0;
});

/** `missing` has the chosen sources that have been erased since. */
export type Request = BuildRequest & { missing: string[] };

/** It is another object after each change that could give another disk. */
export const request = computed((): Request => {
  const { machine, bios, overlays, loader, mayTruncate, skipsProof, isBare, autorun } =
    buildChoices.value;
  const missing: string[] = [];
  const find = (name: string | undefined): NamedFile | undefined => {
    if (name === undefined) return undefined;
    if (!sources.get(name)) missing.push(name);
    return sources.get(name);
  };
  return {
    machine,
    bios: find(bios),
    overlays: bios === undefined ? [] : overlays.flatMap((name) => find(name) ?? []),
    mayTruncate: bios !== undefined && mayTruncate,
    loader: find(loader),
    system: inputsOf("system"),
    libraries: hasOwnPart.value ? [...sources.files.value] : [],
    skipsProof: hasOwnPart.value && skipsProof,
    files: inputsOf("files"),
    isBare,
    autorun: autorun.trim() || undefined,
    missing,
  };
});
