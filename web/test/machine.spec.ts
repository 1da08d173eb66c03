import type { Page } from "@playwright/test";
import { strToU8, unzipSync, zipSync } from "fflate";
import {
  button,
  choose,
  downloaded,
  drop,
  expect,
  expectUsable,
  reload,
  terminal,
  test,
} from "./support";

const COUNTER = `\tORG\t100H
\tMVI\tB,2
AGAIN:\tCALL\tSTAR
\tDCR\tB
\tJNZ\tAGAIN
\tRET
STAR:\tPUSH\tB
\tMVI\tE,'*'
\tMVI\tC,2
\tCALL\t5
\tPOP\tB
\tRET
`;

const FLOOD = `\tORG\t100H
L:\tLXI\tD,TEXT
\tMVI\tC,9
\tCALL\t5
\tINX\tH
\tJMP\tL
TEXT:\tDB\t'more and more',13,10,'$'
`;

/** Reads a line into the file that the command tail names. */
const NOTE = `\tORG\t100H
\tLXI\tD,5CH
\tMVI\tC,22
\tCALL\t5
\tLXI\tD,80H
\tMVI\tA,100
\tSTAX\tD
\tMVI\tC,10
\tCALL\t5
\tLXI\tD,5CH
\tMVI\tC,21
\tCALL\t5
\tHLT
`;

/** Counts through the letters of a name, and makes each file. */
const LITTER = `\tORG\t100H
MAKE:\tLXI\tD,FCB
\tMVI\tC,22
\tCALL\t5
\tLXI\tH,FCB
CARRY:\tINX\tH
\tINR\tM
\tMOV\tA,M
\tCPI\t'Z'
\tJNZ\tMAKE
\tMVI\tM,'A'
\tJMP\tCARRY
FCB:\tDB\t0,'AAAAAAAAAAA'
\tDW\t0,0,0,0,0,0,0,0,0,0,0,0
`;

const status = (page: Page) => page.locator(".machine-status:visible").getByRole("status");

async function openProgram(page: Page, source: string, settings = {}) {
  await page.goto("");
  const bytes = zipSync({
    "project.json": strToU8(JSON.stringify({ version: 1, settings })),
    "sources/P.ASM": strToU8(source),
  });
  await choose(page.getByTitle("Open a saved project"), { name: "p.zip", bytes });
  await page.getByRole("dialog").getByRole("button", { name: "Open" }).click();
  await expect(status(page)).toHaveText("Not running");
}

async function savedProject(page: Page) {
  return unzipSync((await downloaded(page.getByTitle("Save the project as a file"))).bytes);
}

test("the sample runs unasked, and leaves the focus alone", async ({ page }) => {
  await page.goto("");
  await expect(status(page)).toContainText("Ended");
  await expect(terminal(page)).toContainText(/\d/);
  await expect(page.getByLabel("Program’s terminal")).not.toBeFocused();
});

test("a program is stepped both ways from a breakpoint", async ({ page }) => {
  await openProgram(page, COUNTER, { breakpoints: [{ file: "P.ASM", line: 3 }] });
  await button(page, "Run").click();
  await expect(status(page)).toHaveText("Breakpoint at P.ASM:3");
  await button(page, "Step into").click();
  await expect(page.getByRole("region", { name: "Calls" })).toContainText(/STAR.*AGAIN/);
  await button(page, "Step out").click();
  await expect(status(page)).toHaveText("Paused at P.ASM:4");
  await button(page, "Step over").click();
  await expect(page.locator("[data-register=BC] mark")).toHaveText(/^01/);
  await button(page, "Step back").click();
  await expect(page.locator("[data-register=BC] mark")).toHaveText(/^02/);
  await page.getByLabel("Address", { exact: true }).fill("AGAIN");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("row").filter({ hasText: "CD 0A 01 05" })).toContainText("0102");
  await expectUsable(page);
  await button(page, "Continue").click();
  await expect(status(page)).toHaveText("Breakpoint at P.ASM:3");
  await button(page, "Continue").click();
  await expect(status(page)).toHaveText("Ended at P.ASM:6");
  await expect(terminal(page)).toHaveText("**");
});

test("a flood without end can be paused and stopped", async ({ page }) => {
  await openProgram(page, FLOOD);
  await page.keyboard.press("Control+Enter");
  await expect(page.locator("[data-megahertz]")).toBeVisible();
  await button(page, "Pause").click();
  await expect(status(page)).toContainText("Paused");
  await expect(terminal(page)).toContainText("more and more");
  await button(page, "Continue").click();
  await expect(status(page)).toHaveText("Running");
  await button(page, "Stop").click();
  await expect(status(page)).toHaveText("Not running");
});

test("a program takes its tail and keys, and its file survives a reload", async ({ page }) => {
  await openProgram(page, NOTE);
  await page.getByLabel("Command tail").fill("note.txt");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Program’s terminal")).toBeFocused();
  await page.keyboard.press("F6");
  await expect(page.getByLabel("Program’s terminal")).not.toBeFocused();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.type("<b>kepx");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("t\n");
  await expect(status(page)).toHaveText("Failed at P.ASM:13");
  await expect(page.getByRole("alert")).toContainText("halted");
  await reload(page);
  const note = (await savedProject(page))["sources/NOTE.TXT"];
  expect(new TextDecoder().decode(note?.subarray(2, 9))).toBe("<b>kept");
});

test("a program that makes files without end is stopped", async ({ page }) => {
  await openProgram(page, LITTER);
  await button(page, "Run").click();
  await expect(page.getByRole("alert")).toContainText("more than 1000 files");
});

test("a machine writes the command's bytes, and then rests", async ({ page, commands }) => {
  commands.run("mkcpm", "--target", "imsai", "--no-verify", "-o", "a.imd");
  // Counts the page's calls to its workers, which do nothing unasked.
  await page.addInitScript(`window.calls = 0;
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (...all) { calls++; post.apply(this, all); };`);
  await page.clock.install();
  await page.goto("#machine");
  await drop(page.locator(".machine-view"), { name: "a.imd", bytes: commands.read("a.imd") });
  await expect(terminal(page)).toContainText("A>");
  await page.keyboard.type("SAVE 1 KEPT.BIN\nDIR K*.*\n");
  await expect(terminal(page)).toContainText(/KEPT +BIN\s*A>/);
  await expect(status(page)).toHaveText("Waiting for a key");
  const calls = await page.evaluate("calls");
  await page.clock.runFor(60_000);
  expect(await page.evaluate("calls")).toBe(calls);

  await button(page, "Pause").click();
  await expect(status(page)).toContainText(/Paused at .*:\d+/);
  await expectUsable(page);
  await reload(page);
  commands.run("emu80", "a.imd", "--run", "SAVE 1 KEPT.BIN");
  const kept = (await savedProject(page))["disks/a.imd"] ?? [];
  expect(commands.read("a.imd").equals(Buffer.from(kept))).toBe(true);
  await button(page, "Power on").click();
  await expect(terminal(page)).toContainText("A>");
});

test("a disk that does not settle its machine is a question", async ({ page }) => {
  await page.goto("#machine");
  const bytes = new Uint8Array(256_256).fill(0xe5);
  await choose(button(page, "Open a disk image…"), { name: "<img src=x>.dsk", bytes });
  await expect(page.getByRole("alert")).toContainText("Which machine is <img src=x>.dsk for?");
  await button(page, "tarbell").click();
  await expect(page.getByRole("combobox", { name: "Machine" })).toHaveValue("tarbell");
  await expect(page.getByText("tarbell, 8080")).toBeVisible();
  await page.getByRole("combobox", { name: "Processor" }).selectOption("Z80");
  await button(page, "Reset").click();
  await expect(page.getByText("tarbell, Z80")).toBeVisible();
});
