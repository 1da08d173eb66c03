// The project that a first visit opens on.

import library from "../../../samples/macros/CONSOLE.LIB?raw";
import source from "../../../samples/macros/COUNT.ASM?raw";
import { SETTINGS_FILE, settingsFile, sources } from "./project";
import type { Files } from "./storage";

export function sampleProject(): Files {
  const encoder = new TextEncoder();
  return new Map([
    [SETTINGS_FILE, settingsFile({})],
    [`${sources.prefix}COUNT.ASM`, encoder.encode(source)],
    [`${sources.prefix}CONSOLE.LIB`, encoder.encode(library)],
  ]);
}
