// Compiles engine/ to WebAssembly, and writes it with its JavaScript and its types to engine/pkg.
// With --quick it is optimised only a little. With --lint it is checked, and nothing is written.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { cargo, ENGINE, findToolchain, TARGET } from "./cargo";
import { engineLicences } from "./licences";

function lint(): void {
  cargo("fmt", "--check");
  cargo("clippy", "--locked", "--target", TARGET, "--", "-D", "warnings");
  cargo("clippy", "--locked", "--example", "bind", "--", "-D", "warnings");
  const folder = path.join(ENGINE, "src");
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    const text = name.endsWith(".rs") ? readFileSync(path.join(folder, name), "utf8") : "";
    const hidden = /\binternal::|\bmkcpm::run\b/.exec(text);
    if (hidden) throw new Error(`${name} uses ${hidden[0]}, which is not a public API`);
  }
}

function build(isQuick: boolean): void {
  cargo("build", "--locked", "--target", TARGET, "--profile", isQuick ? "dev" : "release");
  const module = `target/${TARGET}/${isQuick ? "debug" : "release"}/engine.wasm`;
  cargo("run", "--locked", "--quiet", "--example", "bind", module, "pkg");
  writeFileSync(path.join(ENGINE, "pkg/licences.txt"), engineLicences());
}

try {
  findToolchain();
  if (process.argv.includes("--lint")) lint();
  else build(process.argv.includes("--quick"));
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
