import { execFileSync } from "node:child_process";
import path from "node:path";
import { serveDist } from "../scripts/host";

/** Builds the commands that the page is compared with, unless `COMMANDS` names their folder. */
export default async function setup() {
  if (!process.env.COMMANDS) {
    const root = path.join(import.meta.dirname, "../..");
    execFileSync("cargo", ["build", "--quiet", "--target-dir", "target"], {
      cwd: root,
      stdio: "inherit",
    });
    process.env.COMMANDS = path.join(root, "target/debug");
  }
  const { address, close } = await serveDist();
  process.env.PAGE = address;
  return close;
}
