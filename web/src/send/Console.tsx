// A terminal on the port, for the machine's monitor and the writer's questions.

import { useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Screen } from "../machine/screen";
import { ScreenView } from "../machine/ScreenView";
import { line, listeners } from "./connection";
import { job } from "./job";

export function Console(): VNode {
  const screen = useMemo(() => new Screen("The machine’s console"), []);
  useEffect(() => {
    const show = (bytes: Uint8Array): void => {
      // A diskette's sectors are no text. Many monitors set the parity bit.
      if (job.peek()?.kind !== "read") void screen.write(bytes.map((byte) => byte & 0x7f));
    };
    listeners.add(show);
    return () => listeners.delete(show);
  }, [screen]);
  useSignalEffect(() => {
    // Noise at a wrong baud rate may have left the terminal in any state.
    if (line.value) screen.clear();
  });
  useSignalEffect(() => {
    const free = job.value ? undefined : line.value;
    screen.takesKeys = free !== undefined;
    // The loss of the port is reported where it is read.
    screen.onKeys = (keys) => void free?.write(new TextEncoder().encode(keys)).catch(() => false);
  });
  return (
    <div class="send-console">
      <ScreenView screen={screen} />
    </div>
  );
}
