// The licences of the crates that are compiled into the engine. Vite lists the npm packages' itself.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { ENGINE, output, TARGET } from "./cargo";

interface Crate {
  name: string;
  version: string;
  license: string;
  /** Our own crates have none. */
  source: string | null;
  manifest_path: string;
}

export function engineLicences(): string {
  const tree = ["tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none"];
  const linked = output("cargo", ...tree, "--target", TARGET).split("\n");
  const metadata = ["metadata", "--locked", "--format-version=1", "--filter-platform", TARGET];
  const { packages } = JSON.parse(output("cargo", ...metadata)) as { packages: Crate[] };
  const isLinked = ({ name, version }: Crate): boolean =>
    linked.some((line) => `${line} `.startsWith(`${name} v${version} `));
  const others = packages.filter((crate) => crate.source && isLinked(crate));
  return [
    section(
      "cpmforge (MIT OR Apache-2.0, as is Rust’s standard library)",
      path.join(ENGINE, "../.."),
    ),
    ...others.map(({ name, version, license, manifest_path }) =>
      section(`${name} ${version} (${license})`, path.dirname(manifest_path)),
    ),
  ].join("\n");
}

function section(title: string, folder: string): string {
  const names = readdirSync(folder).filter((name) => /^((un)?licen[cs]e|copying)/i.test(name));
  const texts = names.map((name) => readFileSync(path.join(folder, name), "utf8"));
  return [`## ${title}\n`, ...texts].join("\n");
}
