// Zip files, packed and unpacked by the browser's own streams.

import * as zipJs from "@zip.js/zip.js/lib/zip-core-custom.js";

zipJs.configure({ useWebWorkers: false });

export async function zip(
  files: { path: string; bytes: Uint8Array; date: Date }[],
): Promise<Uint8Array> {
  const writer = new zipJs.ZipWriter(new zipJs.Uint8ArrayWriter(), { extendedTimestamp: false });
  for (const { path, bytes, date } of files) {
    await writer.add(path, new zipJs.Uint8ArrayReader(bytes), { lastModDate: date });
  }
  return writer.close();
}

/** Throws if a file is damaged, or if all come to more than `most` bytes. */
export async function unzip(bytes: Uint8Array, most: number): Promise<Map<string, Uint8Array>> {
  const reader = new zipJs.ZipReader(new zipJs.Uint8ArrayReader(bytes), { checkCrc32: true });
  const entries = await reader.getEntries().catch((cause: unknown) => {
    throw new Error("it is not a zip file, or not all of one", { cause });
  });
  if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > most) {
    throw new Error(`it unpacks to more than ${most >> 20} MiB, the limit`);
  }
  const files = new Map<string, Uint8Array>();
  for (const entry of entries) {
    if (entry.directory) continue;
    const unpacked = await entry.getData(new zipJs.Uint8ArrayWriter()).catch((cause: unknown) => {
      throw new Error(`${entry.filename} in it is damaged or encrypted`, { cause });
    });
    files.set(entry.filename, unpacked);
  }
  return files;
}
