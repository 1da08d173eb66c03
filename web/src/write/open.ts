// Which file the editor shows. Other views come in through `showSource` and `showText`.

import { batch, computed, signal } from "@preact/signals";
import * as v from "valibot";
import type { NamedFile } from "#engine";
import { generation, setting, sources } from "../project/project";
import { showView } from "../ui/view";

const chosen = setting("shown", v.string(), "");

/** A text that is shown but is not in the project, such as a built-in library. */
export const outsideText = signal<NamedFile | undefined>(undefined);

export const shownFile = computed(
  () => outsideText.value ?? sources.get(chosen.value) ?? sources.files.value[0],
);

/** Lines and columns count from 1, and columns count characters. */
export interface Jump {
  line?: number;
  column?: number;
  takesFocus: boolean;
}

/** Where the editor is to go, once it has the shown file. It then clears this. */
export const jump = signal<Jump | undefined>(undefined);

/** The program that was last to be put on a disk. The disks view follows this, and does that. */
export const forDisk = signal<NamedFile>();

export function showFile(name: string, to?: Jump): void {
  batch(() => {
    outsideText.value = undefined;
    if (chosen.value !== name) chosen.value = name;
    jump.value = to;
  });
}

/** Shows a file of `sources`, with that line marked. */
export function showSource(name: string, line?: number, column?: number): void {
  showView("write");
  if (sources.get(name)) showFile(name, { line, column, takesFocus: true });
}

/** Shows a text that is not in the project, read-only, with that line marked. */
export function showText(name: string, bytes: Uint8Array, line?: number): void {
  showView("write");
  batch(() => {
    outsideText.value = { name, bytes };
    jump.value = { line, takesFocus: true };
  });
}

generation.subscribe(() => (outsideText.value = jump.value = undefined));
