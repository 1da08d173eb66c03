import type { Page } from "@playwright/test";
import {
  button,
  checkedIn,
  choose,
  downloaded,
  drop,
  expect,
  expectUsable,
  reload,
  source,
  test,
  type TestFile,
} from "./support";

const SAMPLE = [checkedIn("samples/sieve/PRIMES.ASM"), checkedIn("samples/sieve/PRINT.LIB")];

const problems = (page: Page) => page.getByRole("region", { name: "Problems" });

async function start(page: Page) {
  await page.goto("");
  await expect(problems(page)).toContainText("No problems");
}

/** Drops files, and waits until the first is the program and can be edited. */
async function add(page: Page, main: TestFile, ...others: TestFile[]) {
  await drop(page.getByRole("navigation", { name: "Files" }), main, ...others);
  await expect(page.getByRole("region", { name: "Listing" })).toContainText(main.name);
  await expect(source(page, main.name)).toBeVisible();
}

async function goToLine(page: Page, name: string, line: number) {
  await expect(source(page, name)).not.toHaveAttribute("aria-readonly");
  await source(page, name).press("Control+Home");
  for (let moves = 1; moves < line; moves++) await page.keyboard.press("ArrowDown");
}

async function answer(page: Page, text: string) {
  await page.getByRole("dialog").getByRole("textbox").fill(text);
  await page.keyboard.press("Enter");
}

test("the downloads are the commands' files", async ({ page, commands }) => {
  const expectSame = async (...names: string[]) => {
    for (const name of names) {
      const file = await downloaded(button(page, name.slice(-3).toUpperCase()));
      expect(file).toEqual({ name, bytes: commands.read(name) });
    }
  };
  const module = checkedIn("samples/modules/MULT.ASM");
  const tiny = { name: "tiny.a86", bytes: " CSEG\n ORG 100H\n INCLUDE QUIT.LIB\n" };
  const quit = { name: "quit.lib", bytes: " MOV CL,0\n INT 224\n" };
  for (const { name, bytes } of [...SAMPLE, module, tiny, quit]) commands.write(name, bytes);

  await start(page);
  commands.run("asm80", "--format", "com", "PRIMES.ASM");
  commands.run("asm80", "PRIMES.ASM", "MULT.ASM");
  await expectSame("PRIMES.HEX", "PRIMES.PRN", "PRIMES.COM", "PRIMES.SYM");

  await add(page, module);
  await expect(page.getByLabel("Dialect")).toContainText("Automatic (RMAC)");
  await expectSame("MULT.REL", "MULT.PRN");
  await page.getByLabel("Dialect").selectOption("M80");
  commands.run("asm80", "--dialect", "m80", "MULT.ASM");
  await expectSame("MULT.REL", "MULT.PRN");

  // Chromium drops a page's eleventh download within a second.
  await reload(page);
  await add(page, tiny, quit);
  commands.run("asm86", "tiny.a86");
  commands.run("gencmd", "tiny.h86", "8080");
  await expectSame("tiny.h86", "tiny.lst", "tiny.sym");
  await button(page, "CMD").click();
  await page.getByRole("dialog").getByRole("textbox").fill("8080");
  expect((await downloaded(button(page, "Make it"))).bytes).toEqual(commands.read("tiny.cmd"));

  await add(page, { name: "ROM.ASM", bytes: " ORG 0\n NOP\n" });
  await button(page, "COM").click();
  await expect(page.getByRole("dialog")).toContainText("a COM file begins at 0100H");
});

test("a fault in a library is shown, found and mended", async ({ page }) => {
  await start(page);
  await button(page, "PRINT.LIB").click();
  await goToLine(page, "PRINT.LIB", 13);
  await page.keyboard.press("End");
  await page.keyboard.type("X");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("BDOSX");
  await expect(button(page, "HEX")).toBeDisabled();
  await expect(button(page, "PRN")).toBeEnabled();
  await expectUsable(page);

  await button(page, "PRIMES.ASM").click();
  await expect(page.locator(".cm-lintRange-error").first()).toContainText("SAY");
  await button(page, "PRINT.LIB:13").first().click();
  await expect(source(page, "PRINT.LIB")).toBeFocused();
  await expect(page.locator(".write-sought")).toContainText("BDOSX");
  await button(page, "Change to BDOS").first().click();
  await expect(problems(page)).toContainText("No problems");

  // Each file has kept its own history.
  await page.keyboard.press("Control+z");
  await expect(source(page, "PRINT.LIB")).toContainText("BDOSX");
});

test("hover, completion, definitions and the listing know the program", async ({ page }) => {
  await start(page);
  const text = " MACLIB Z80\n; <img src=x> ```\nGREETING: NOP\n JMP GREETING\n LDIR\n";
  await add(page, { name: "<b>.ASM", bytes: text });
  await source(page, "<b>.ASM").getByText("GREETING:").hover();
  await expect(page.locator(".write-hover pre")).toHaveText("; <img src=x> ```\nGREETING: NOP");

  await goToLine(page, "<b>.ASM", 6);
  await page.keyboard.press("Tab");
  await page.keyboard.type("CALL GRE");
  await page.getByRole("option", { name: "GREETING" }).click();
  await expect(page.locator(".write-followed")).toHaveText(/0006 CD0000\s+CALL GREETING/);
  await page.keyboard.press("F12");
  await expect(page.locator(".write-sought")).toHaveText("GREETING: NOP");

  await goToLine(page, "<b>.ASM", 5);
  await page.keyboard.press("End");
  await page.keyboard.press("F12");
  await expect(source(page, "<built-in>/Z80.LIB")).toHaveAttribute("aria-readonly", "true");
  await expect(page.locator(".write-sought")).toContainText("LDIR");
  const cursorLine = page.locator(".cm-lineNumbers .cm-activeLineGutter");
  const number = await cursorLine.innerText();
  await page.keyboard.press("Enter");
  await expect(cursorLine).toHaveText(number);
  await button(page, "<b>.ASM").click();
  await goToLine(page, "<b>.ASM", 1);
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  await expect(source(page, "<b>.ASM")).not.toBeFocused();
});

test("an edit leaves the rest of a stored file as it was", async ({ page }) => {
  await start(page);
  const stored = (first: string) =>
    Buffer.from(`${first}\r\n\f DB 'é'\n END\r\n\x1a\x1ajunk`, "latin1");
  await add(page, { name: "OLD.ASM", bytes: stored(" NOP ;café") });
  await expect(source(page, "OLD.ASM")).toContainText("café");
  await goToLine(page, "OLD.ASM", 1);
  await page.keyboard.type("GO:");
  await reload(page);
  expect((await downloaded(button(page, "Download this file"))).bytes).toEqual(
    stored("GO: NOP ;café"),
  );

  const program = { name: "A.COM", bytes: Buffer.from("0e09110901cd0500c9", "hex") };
  await choose(button(page, "Open files"), program);
  await expect(page.getByRole("heading", { name: "A.COM is not shown as text" })).toBeVisible();
  expect(await downloaded(button(page, "Download this file"))).toEqual(program);
});

test("files are made, renamed and deleted, and breakpoints keep to their lines", async ({
  page,
}) => {
  await start(page);
  await button(page, "New file").click();
  await answer(page, "NEW");
  await expect(source(page, "NEW.ASM")).toBeFocused();
  await page.keyboard.type("\tNOP\nRET ");
  await page.keyboard.press("F9");
  await goToLine(page, "NEW.ASM", 1);
  await page.keyboard.press("Enter");

  await button(page, "Rename this file").click();
  await answer(page, "print.lib");
  await expect(page.getByRole("dialog")).toContainText("there is a PRINT.LIB already");
  await button(page, "Close").click();
  await answer(page, "TWO.ASM");
  await expect(source(page, "TWO.ASM")).toContainText("RET");
  await reload(page);
  const top = async (selector: string) => (await page.locator(selector).boundingBox())?.y;
  expect(await top(".write-breakpoint")).toBeCloseTo(
    Number(await top(".write-source .cm-line:has-text('RET')")),
    0,
  );

  await drop(source(page, "TWO.ASM"), { name: "two.asm", bytes: "\tHLT\n" });
  await button(page, "Replace").click();
  await expect(source(page, "TWO.ASM")).toHaveText("HLT");
  await button(page, "Delete this file").click();
  await button(page, "Delete").click();
  await expect(source(page, "PRIMES.ASM")).toContainText("Eratosthenes");
  await expect(button(page, "TWO.ASM")).toHaveCount(0);

  await button(page, "New project").click();
  await button(page, "Start again").click();
  await goToLine(page, "PRIMES.ASM", 1);
  await expect(source(page, "PRIMES.ASM")).toContainText("Eratosthenes");
});

test("a BIOS gets its machine's symbols and libraries", async ({ page }) => {
  await page.goto("#build");
  await page.getByRole("button", { name: "Edit a copy of the BIOS" }).click();
  await expect(button(page, "Build the disk")).toBeVisible();
  await expect(problems(page)).toContainText("No problems");
  await goToLine(page, "BIOS.ASM", 5);
  await page.keyboard.press("End");
  await page.keyboard.press("F12");
  await expect(source(page, "LAYOUT.LIB")).toHaveAttribute("aria-readonly", "true");
});
