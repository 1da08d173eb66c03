// A project as one file: a zip of its folders and its settings.

import { readSettings, SETTINGS_FILE } from "./project";
import type { Files } from "./storage";
import { unzip, zip } from "./zip";

/** What a project may come to, packed or unpacked. */
export const LARGEST_PROJECT = 1 << 30;

export function pack(files: Files): Promise<Uint8Array> {
  // A fixed time, so that the same project gives the same file.
  const date = new Date(1980, 0, 1, 12);
  return zip([...files].map(([path, bytes]) => ({ path, bytes, date })));
}

/** Throws if it is no project. */
export async function unpack(bytes: Uint8Array): Promise<Files> {
  const files = await unzip(bytes, LARGEST_PROJECT);
  readSettings(files.get(SETTINGS_FILE));
  return files;
}
