// Cargo, run on engine/ with a Rust that can build for WebAssembly.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

export const TARGET = "wasm32-unknown-unknown";
export const ENGINE = path.join(import.meta.dirname, "../engine");

// The module is looked for below this, whatever the user's own settings say.
process.env.CARGO_TARGET_DIR = path.join(ENGINE, "target");

export function output(program: string, ...words: string[]): string {
  return execFileSync(program, words, {
    cwd: ENGINE,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
}

export function cargo(...words: string[]): void {
  execFileSync("cargo", words, { cwd: ENGINE, stdio: "inherit" });
}

export function findToolchain(): void {
  if (existsSync(output("rustc", "--print", "target-libdir", "--target", TARGET))) return;
  try {
    const folder = output(path.join(ENGINE, "../../scripts/toolchain.sh"));
    process.env.PATH = `${folder}${path.delimiter}${process.env.PATH ?? ""}`;
  } catch {
    throw new Error(`Rust cannot build for WebAssembly yet: run \`rustup target add ${TARGET}\``);
  }
}
