// A project as one file: a zip of its folders and its settings.

import { unzipSync, zipSync } from "fflate";
import { FOLDERS, readSettings, SETTINGS_FILE } from "./project";
import type { Files } from "./storage";

/** What a project may come to, unpacked. */
export const LARGEST_PROJECT = 1 << 30;

export function pack(files: Files): Uint8Array {
  // A fixed time, so that the same project gives the same file.
  return zipSync(Object.fromEntries(files), { level: 1, mtime: new Date(1980, 0, 1, 12) });
}

/** Throws if it is no project. */
export function unpack(zip: Uint8Array): Files {
  let total = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    total += originalSize;
    if (total > LARGEST_PROJECT) throw new Error("it unpacks to more than 1 GiB");
    const isOurs = FOLDERS.some(({ prefix }) => name.startsWith(prefix)) || name === SETTINGS_FILE;
    return isOurs && !name.endsWith("/");
  };
  const files = new Map(Object.entries(unzipSync(zip, { filter })));
  readSettings(files.get(SETTINGS_FILE));
  return files;
}
