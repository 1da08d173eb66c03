// The project that a first visit opens on.

import library from "../../../samples/sieve/PRINT.LIB?raw";
import source from "../../../samples/sieve/PRIMES.ASM?raw";
import { SETTINGS_FILE, settingsFile, sources } from "./project";
import type { Files } from "./storage";

export function sampleProject(): Files {
  const encoder = new TextEncoder();
  return new Map([
    [SETTINGS_FILE, settingsFile({ shown: "PRIMES.ASM", program: "PRIMES.ASM" })],
    [`${sources.prefix}PRIMES.ASM`, encoder.encode(source)],
    [`${sources.prefix}PRINT.LIB`, encoder.encode(library)],
  ]);
}
