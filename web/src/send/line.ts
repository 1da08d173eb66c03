// An open serial port.

/** After these the browser goes on with a new stream. A wrong baud rate gives them, as noise does. */
const DAMAGED_BYTE = ["FramingError", "ParityError", "BreakError", "BufferOverrunError"];

/** A start bit, 8 data bits and 2 stop bits. */
export const BITS_PER_BYTE = 11;

export interface LineEvents {
  onBytes: (bytes: Uint8Array) => void;
  onDamage: () => void;
  /** The port has gone, and was not closed by us. */
  onLost: () => void;
}

export class Line {
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #reading: Promise<void>;
  #reader?: ReadableStreamDefaultReader<Uint8Array>;
  #closing?: Promise<void>;

  /** The settings are those of `mkcpm send`. */
  static async open(port: SerialPort, baudRate: number, events: LineEvents): Promise<Line> {
    // A receiver that is set for one stop bit also takes two, but not the reverse.
    await port.open({ baudRate, stopBits: 2, bufferSize: 4096 });
    // A board may send nothing until it sees these. A port that has no such lines refuses.
    await port.setSignals({ dataTerminalReady: true, requestToSend: true }).catch(() => undefined);
    return new Line(port, baudRate, events);
  }

  private constructor(
    readonly port: SerialPort,
    readonly baudRate: number,
    events: LineEvents,
  ) {
    if (!port.writable) throw new Error("it has been unplugged");
    this.#writer = port.writable.getWriter();
    this.#reading = this.#read(events).then(() => {
      if (!this.#closing) events.onLost();
    });
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#writer.write(bytes);
  }

  /** It never fails, since a port that has been unplugged may refuse every step. */
  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      await Promise.allSettled([this.#reader?.cancel(), this.#writer.close(), this.#reading]);
      this.#writer.releaseLock();
      await this.port.close().catch(() => undefined);
    })());
  }

  async #read({ onBytes, onDamage }: LineEvents): Promise<void> {
    while (this.port.readable && !this.#closing) {
      const reader = (this.#reader = this.port.readable.getReader());
      try {
        for (let read = await reader.read(); !read.done; read = await reader.read()) {
          onBytes(read.value);
        }
        return;
      } catch (error) {
        if (!(error instanceof DOMException && DAMAGED_BYTE.includes(error.name))) return;
        onDamage();
      } finally {
        reader.releaseLock();
      }
    }
  }
}
