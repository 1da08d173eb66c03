// A static host for the tests and the budgets, which serves dist/ below a sub-path on loopback.

import { execFileSync } from "node:child_process";
import path from "node:path";
import { preview } from "vite";

export async function serveDist(): Promise<{ address: string; close: () => Promise<void> }> {
  const server = await preview({
    root: path.join(import.meta.dirname, ".."),
    configFile: false,
    appType: "mpa",
    base: "/some/folder/",
    preview: { host: "127.0.0.1", port: 0 },
  });
  const address = server.resolvedUrls?.local[0];
  if (!address) throw new Error("the server has no address");
  return { address, close: () => server.close() };
}

/** How to launch the Chromium that is on the PATH, or the one that `CHROMIUM` names. */
export function chromiumOptions(): { executablePath: string; args: string[] } {
  return {
    executablePath:
      process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic"],
  };
}
