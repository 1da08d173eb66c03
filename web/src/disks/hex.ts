import { hex } from "../ui/words";

const LINE = 16;

/** Sixteen bytes to a line. Addresses have as many digits as one below `length` needs. */
export function hexDump(bytes: Uint8Array, length = bytes.length): string {
  const character = (byte: number): string =>
    byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".";
  const digits = hex(length - 1, 2).length;
  const lines = [];
  for (let at = 0; at < bytes.length; at += LINE) {
    const line = [...bytes.subarray(at, at + LINE)];
    const numbers = line.map((byte) => hex(byte, 2)).join(" ");
    lines.push(`${hex(at, digits)}  ${numbers.padEnd(3 * LINE)} ${line.map(character).join("")}`);
  }
  return lines.join("\n");
}
