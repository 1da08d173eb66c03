// The one port that the page has open, and who listens to it.

import { signal } from "@preact/signals";
import * as v from "valibot";
import type { Message } from "#engine";
import { message } from "../engine/failure";
import { setting } from "../project/project";
import { Line, type LineEvents } from "./line";

export const hasWebSerial = "serial" in navigator;

export const baud = setting("baud", v.pipe(v.number(), v.integer(), v.minValue(50)), 9600);
export const line = signal<Line>();
export const lineMessages = signal<Message[]>([]);

/** Each gets every byte that arrives. */
export const listeners = new Set<(bytes: Uint8Array) => void>();

const NO_PORT = message(
  "note",
  "No port was chosen.",
  "If yours was not in the list, plug its adapter in and connect again.",
);
const DAMAGE = message(
  "warning",
  "Damaged bytes have arrived.",
  "If the console shows nonsense, the machine has another baud rate.",
);
const LOST = message("error", "The port has been unplugged.", "Plug it in, and connect again.");

const events: LineEvents = {
  onBytes: (bytes) => listeners.forEach((listener) => listener(bytes)),
  onDamage: () => (lineMessages.value = [DAMAGE]),
  onLost: () => void disconnect([LOST]),
};

/** Opening and closing take turns, since a port cannot be opened until it has been closed. */
let turn = Promise.resolve();

export async function connect(): Promise<void> {
  try {
    await open(await navigator.serial.requestPort());
  } catch (error) {
    const isDismissed = error instanceof DOMException && error.name === "NotFoundError";
    const advice = "Allow serial ports in the browser’s settings for this site.";
    const refused = message("error", "The browser does not let this page use a port.", advice);
    lineMessages.value = [isDismissed ? NO_PORT : refused];
  }
}

export function disconnect(why: Message[] = []): Promise<void> {
  const old = line.peek();
  line.value = undefined;
  lineMessages.value = why;
  return (turn = turn.then(() => old?.close()));
}

export async function changeBaud(rate: number): Promise<void> {
  baud.value = rate;
  const port = line.peek()?.port;
  if (port) await open(port);
}

function open(port: SerialPort): Promise<void> {
  return (turn = turn.then(async () => {
    await line.peek()?.close();
    try {
      line.value = await Line.open(port, baud.value, events);
      lineMessages.value = [];
    } catch (error) {
      const reason = error instanceof Error ? [error.message] : [];
      const advice = "Close any terminal program that has it, and check that you may use it.";
      line.value = undefined;
      lineMessages.value = [message("error", "The port cannot be opened.", ...reason, advice)];
    }
  }));
}
