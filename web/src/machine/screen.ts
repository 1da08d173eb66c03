// A terminal that knows nothing of what it is joined to.

import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import "@xterm/xterm/css/xterm.css";

const [COLUMNS, ROWS] = [80, 24];
const [SMALLEST_FONT, USUAL_FONT, LARGEST_FONT] = [10, 13, 16];
/** The widest that a character is in a monospaced font, for its size. */
const CHARACTER_WIDTH = 0.61;
const SCROLL_BAR = 14;
/** The terminal lets the page breathe only between writes. */
const LONGEST_WRITE = 16 << 10;
const RESET = "\x1Bc\x1B[?25h";
/** A CP/M erases with ^H, and only echoes the character for DEL. */
const KEYS: Record<string, string> = { Backspace: "\b", Delete: "\x7F" };

export const IS_MAC = navigator.userAgent.includes("Mac");

export class Screen {
  /** Gets what is typed or pasted, in ASCII. */
  onKeys?: (keys: string) => void;
  /** While this is false, Tab moves the focus as it does anywhere else. */
  takesKeys = true;

  readonly #fit = new FitAddon();
  readonly #terminal = new Terminal({
    cols: COLUMNS,
    rows: ROWS,
    scrollback: 2000,
    // Or half-bright reverse video, as in WordStar's menus, is hard to read.
    minimumContrastRatio: 12,
    cursorInactiveStyle: "outline",
    // A guest may send anything: its junk is no fault of the page, and its links lead nowhere.
    logLevel: "off",
    linkHandler: { activate: () => undefined },
    theme: { background: "#101317", foreground: "#dfe5dc", cursor: "#68d391" },
  });

  constructor(readonly label: string) {
    this.#terminal.loadAddon(this.#fit);
    this.#terminal.onData((keys) => this.onKeys?.(keys.replace(/\P{ASCII}/gu, "?")));
    this.#terminal.attachCustomKeyEventHandler((event) => this.#isForTerminal(event));
  }

  /** It is done once the terminal has taken all of it in. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; at += LONGEST_WRITE) {
      this.#terminal.write(bytes.subarray(at, at + LONGEST_WRITE));
    }
    await new Promise<void>((resolve) => this.#terminal.write("", resolve));
  }

  /** In turn with what has been written. */
  clear(): void {
    this.#terminal.write(RESET);
  }

  focus(): void {
    this.#terminal.focus();
  }

  attach(parent: HTMLElement): void {
    const terminal = this.#terminal;
    terminal.options.fontFamily = getComputedStyle(parent).getPropertyValue("--mono");
    if (terminal.element) parent.append(terminal.element);
    else terminal.open(parent);
    terminal.textarea?.setAttribute("aria-label", this.label);
  }

  /** A period screen keeps its 24 lines of 80, and changes its font. Any other fills its parent. */
  fit(width: number, isPeriod: boolean): void {
    const size = Math.floor((width - SCROLL_BAR) / COLUMNS / CHARACTER_WIDTH);
    const scaled = Math.min(Math.max(size, SMALLEST_FONT), LARGEST_FONT);
    this.#terminal.options.fontSize = isPeriod ? scaled : USUAL_FONT;
    if (isPeriod) this.#terminal.resize(COLUMNS, ROWS);
    else this.#fit.fit();
  }

  /** A key that is not is either sent from here or left to the browser. */
  #isForTerminal(event: KeyboardEvent): boolean {
    const { key, ctrlKey, altKey, shiftKey } = event;
    if (key === "F6" || (key === "Tab" && (shiftKey || !this.takesKeys))) return false;
    const isClipboard = /^v$/i.test(key) || (/^c$/i.test(key) && this.#terminal.hasSelection());
    if (ctrlKey && !altKey && !IS_MAC && isClipboard) return false;
    // The browser keeps some control keys for itself, such as Ctrl+W.
    const isControl = altKey && !ctrlKey && /^[a-z]$/i.test(key);
    const own = isControl ? String.fromCharCode(key.charCodeAt(0) & 0x1f) : KEYS[key];
    if (own === undefined) return true;
    event.preventDefault();
    if (event.type === "keydown") this.#terminal.input(own);
    return false;
  }
}
