// Measures dist/ against the page's budgets in headless Chromium, and exits 1 if one is missed.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium, type Page } from "@playwright/test";
import { chromiumOptions, serveDist } from "./host";

const LOADS = 7;
const KEYS = 21;
const READINGS = 7;

/** Every file of the page, whether or not a visit asks for it. */
function gzippedMegabytes(): number {
  const folder = path.join(import.meta.dirname, "../dist");
  const files = readdirSync(folder, { recursive: true, withFileTypes: true });
  const sizes = files
    .filter((file) => file.isFile())
    .map((file) => gzipSync(readFileSync(path.join(file.parentPath, file.name))).length);
  return sizes.reduce((sum, size) => sum + size) / 1e6;
}

/** The time since the page was asked for, in the first frame where `selector` has `text`. */
async function shownAt(page: Page, selector: string, text: string): Promise<number> {
  const time = await page.waitForFunction(
    ([selector, text]) =>
      document.querySelector(selector)?.textContent.includes(text) && performance.now(),
    [selector, text] as const,
  );
  return Number(await time.jsonValue());
}

/** A first visit, with nothing cached or stored. */
async function visit(browser: Browser, address: string): Promise<[Page, number]> {
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  await page.goto(address, { waitUntil: "commit" });
  return [page, await shownAt(page, ".xterm-rows", "251")];
}

async function open(page: Page, name: string, buffer: Buffer): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Open files" }).click();
  await (await chooser).setFiles({ name, buffer, mimeType: "text/plain" });
  await page.getByRole("textbox", { name: `Source of ${name}` }).click();
  await shownAt(page, ".write-problems [role=status]", "No problems");
}

/** From a key that makes or mends an error to the frame that says so. */
async function keyTimes(page: Page): Promise<number[]> {
  const routine = (n: number): string =>
    `L${n}:\tLXI\tH,L${n}\t; routine ${n}\n\tMOV\tA,M\n\tCPI\t${n % 256}\n\tJNZ\tL${n}\n\tRET\n`;
  const routines = Array.from({ length: 400 }, (_, n) => routine(n)).join("");
  await open(page, "LONG.ASM", Buffer.from(`\tORG\t100H\n${routines}\tJMP\tL0`));
  await page.keyboard.press("Control+End");
  await page.evaluate(() =>
    addEventListener(
      "keydown",
      ({ timeStamp }) => performance.mark("key", { startTime: timeStamp }),
      true,
    ),
  );
  const times = [];
  for (let count = 0; count < KEYS; count++) {
    const [key, status] = count % 2 ? ["Backspace", "No problems"] : ["X", "1 error"];
    const shown = shownAt(page, ".write-problems [role=status]", status);
    await page.keyboard.press(key);
    const pressed = (): number => performance.getEntriesByName("key").at(-1)?.startTime ?? NaN;
    times.push((await shown) - (await page.evaluate(pressed)));
    await page.waitForTimeout(150);
  }
  return times;
}

/** The cycles that the page counts in each half second of the commands' benchmark. */
async function speeds(page: Page): Promise<number[]> {
  const sieve = readFileSync(
    path.join(import.meta.dirname, "../../benches/peers/SIEVE.ASM"),
    "utf8",
  );
  await open(page, "SIEVE.ASM", Buffer.from(sieve.replace(/^ROUNDS.*/m, "ROUNDS EQU 60000")));
  await page.getByRole("button", { name: "Run", exact: true }).click();
  const readings = [];
  while (readings.length < READINGS) {
    await page.waitForTimeout(600);
    readings.push(Number(await page.locator("[data-megahertz]").getAttribute("data-megahertz")));
  }
  return readings;
}

function median(values: number[]): number {
  return values.toSorted((one, other) => one - other)[values.length >> 1] ?? NaN;
}

function report(
  what: string,
  value: number,
  unit: string,
  bound: "most" | "least",
  budget: number,
): void {
  const isMet = bound === "most" ? value <= budget : value >= budget;
  const figure = `${Number(value.toPrecision(3))} ${unit}`.padStart(10);
  console.log(`${what.padEnd(36)}${figure}   at ${bound} ${budget}${isMet ? "" : "   MISSED"}`);
  if (!isMet) process.exitCode = 1;
}

const host = await serveDist();
const browser = await chromium.launch(chromiumOptions());
try {
  report("all files, gzipped", gzippedMegabytes(), "MB", "most", 2.5);
  const loads = [];
  for (let count = 0; count < LOADS; count++) {
    const [page, time] = await visit(browser, host.address);
    loads.push(time);
    await page.close();
  }
  report("load to the sample's output", median(loads), "ms", "most", 2000);
  const [page] = await visit(browser, host.address);
  report("key to diagnostics, 2,000 lines", median(await keyTimes(page)), "ms", "most", 100);
  report("the emulator, on a sieve", median(await speeds(page)), "MHz", "least", 200);
} finally {
  await browser.close();
  await host.close();
}
