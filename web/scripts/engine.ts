// Compiles engine/ to WebAssembly, and writes it with its JavaScript and its types to engine/pkg.
// With --quick it is optimised only a little. With --lint it is checked, and nothing is written.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

const TARGET = "wasm32-unknown-unknown";
const engine = path.join(import.meta.dirname, "../engine");
// The module is looked for below this, whatever the user's own settings say.
process.env.CARGO_TARGET_DIR = path.join(engine, "target");

function output(program: string, ...words: string[]): string {
  return execFileSync(program, words, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
}

function cargo(...words: string[]): void {
  execFileSync("cargo", words, { cwd: engine, stdio: "inherit" });
}

function findToolchain(): void {
  if (existsSync(output("rustc", "--print", "target-libdir", "--target", TARGET))) return;
  try {
    const folder = output(path.join(engine, "../../scripts/toolchain.sh"));
    process.env.PATH = `${folder}${path.delimiter}${process.env.PATH ?? ""}`;
  } catch {
    throw new Error(`Rust cannot build for WebAssembly yet: run \`rustup target add ${TARGET}\``);
  }
}

function lint(): void {
  cargo("fmt", "--check");
  cargo("clippy", "--locked", "--target", TARGET, "--", "-D", "warnings");
  cargo("clippy", "--locked", "--example", "bind", "--", "-D", "warnings");
}

function build(isQuick: boolean): void {
  cargo("build", "--locked", "--target", TARGET, "--profile", isQuick ? "dev" : "release");
  const module = `target/${TARGET}/${isQuick ? "debug" : "release"}/engine.wasm`;
  cargo("run", "--locked", "--quiet", "--example", "bind", module, "pkg");
}

try {
  findToolchain();
  if (process.argv.includes("--lint")) lint();
  else build(process.argv.includes("--quick"));
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
