// A stand-in for Web Serial, with an emulated machine at the other end of its one port.

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import type { Page } from "@playwright/test";
import { type Commands, test as base } from "./support";

/** What the test and the page's port call each other by. */
interface Bridge {
  toMachine: (bytes: number[]) => Promise<void>;
  fromMachine: (bytes: number[]) => void;
  /** Ends the port's stream with an error of this name. */
  breakStream: (name: string) => void;
  /** The name of the error that the next call of a method throws. */
  refusals: { requestPort?: string; open?: string };
  options?: SerialOptions;
}

/** It runs in the page, and keeps the standard's rules for opening, closing and errors. */
function installPort() {
  const bridge = window as unknown as Bridge;
  let input: ReadableStreamDefaultController<Uint8Array> | undefined;
  let readable: ReadableStream<Uint8Array> | undefined;
  let [isOpen, isLost] = [false, false];
  const refuse = (method: keyof Bridge["refusals"]) => {
    const name = bridge.refusals[method];
    bridge.refusals[method] = undefined;
    return name ? Promise.reject(new DOMException(`${method} failed.`, name)) : Promise.resolve();
  };
  const port = {
    writable: null as WritableStream<Uint8Array> | null,
    get readable() {
      if (!isOpen || isLost) return null;
      return (readable ??= new ReadableStream({
        start: (controller) => void (input = controller),
        cancel: () => (input = readable = undefined),
      }));
    },
    async open(options: SerialOptions) {
      await refuse("open");
      if (isOpen) throw new DOMException("The port is already open.", "InvalidStateError");
      [isOpen, isLost, bridge.options] = [true, false, options];
      port.writable = new WritableStream({
        write: (bytes) => {
          if (isLost) throw new DOMException("The device has been lost.", "NetworkError");
          return bridge.toMachine([...bytes]);
        },
      });
    },
    setSignals: () => Promise.resolve(),
    close() {
      if (readable?.locked || port.writable?.locked) return Promise.reject(new TypeError("locked"));
      [isOpen, input, readable, port.writable] = [false, undefined, undefined, null];
      return Promise.resolve();
    },
  };
  bridge.refusals = {};
  bridge.fromMachine = (bytes) => input?.enqueue(Uint8Array.from(bytes));
  bridge.breakStream = (name) => {
    isLost = name === "NetworkError";
    input?.error(new DOMException(name, name));
    input = readable = undefined;
  };
  const serial = { requestPort: () => refuse("requestPort").then(() => port) };
  Object.defineProperty(navigator, "serial", { value: serial });
}

export class Cable {
  #machine?: ChildProcessWithoutNullStreams;

  constructor(
    readonly page: Page,
    readonly commands: Commands,
  ) {}

  async install() {
    await this.page.exposeFunction("toMachine", (bytes: number[]) => {
      this.#machine?.stdin.write(Uint8Array.from(bytes));
    });
    await this.page.addInitScript(installPort);
  }

  /** Runs `emu80` with these arguments, and its console on the port. */
  async switchOn(...words: string[]) {
    await this.switchOff();
    const program = path.join(process.env.COMMANDS ?? "", "emu80");
    this.#machine = spawn(program, words, { cwd: this.commands.folder, timeout: 300_000 });
    this.#machine.stdout.on("data", (bytes: Buffer) => {
      const deliver = (all: number[]) => (window as unknown as Bridge).fromMachine(all);
      // The page may have closed.
      this.page.evaluate(deliver, [...bytes]).catch(() => undefined);
    });
  }

  /** The emulator ends with its input, once it has saved its diskette. */
  async switchOff() {
    const machine = this.#machine;
    this.#machine = undefined;
    if (machine?.exitCode !== null) return;
    machine.stdin.end();
    await once(machine, "close");
  }

  breakStream(name: "NetworkError" | "FramingError") {
    return this.page.evaluate((it) => (window as unknown as Bridge).breakStream(it), name);
  }

  refuse(refusals: Bridge["refusals"]) {
    return this.page.evaluate((it) => ((window as unknown as Bridge).refusals = it), refusals);
  }

  isOpen() {
    return this.page.evaluate(async () => (await navigator.serial.requestPort()).writable !== null);
  }

  options() {
    return this.page.evaluate(() => (window as unknown as Bridge).options);
  }
}

export const test = base.extend<{ cable: Cable }>({
  cable: async ({ page, commands }, use) => {
    const cable = new Cable(page, commands);
    await cable.install();
    await use(cable);
    await cable.switchOff();
  },
});
