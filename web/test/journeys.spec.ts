// Work that leads from one view to another.

import type { Page } from "@playwright/test";
import { test } from "./send-port";
import { agree, button, checkedIn, choose, downloaded, drop, expect, terminal } from "./support";

const BIOS = Buffer.from(checkedIn("sysgen/targets/imsai/BIOS.ASM").bytes).toString();

const go = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();
const shown = (page: Page) => page.locator(".frame-view:visible");

test("the editor's program goes on a disk, and runs there", async ({ page, commands }) => {
  await page.goto("");
  const program = await downloaded(button(page, "COM"));
  await button(page, "Put on a disk…").click();
  await agree(page, "Put it there");
  await expect(shown(page)).toContainText("Added 1 file");
  await expect(page.getByRole("heading", { name: "imsai.dsk" })).toBeFocused();
  await page.getByLabel("Convert line ends").selectOption("text");
  await button(page, "Boot").click();
  await expect(terminal(page)).toContainText("A>");
  await page.keyboard.type("PRIMES\n");
  await expect(terminal(page)).toContainText(/241\s+251/);

  await go(page, "Write and run");
  await button(page, "Put on a disk…").click();
  for (const answer of ["Put it there", "Switch off", "Replace"]) await agree(page, answer);
  await expect(shown(page)).toContainText("Added 1 file");
  commands.write("a.dsk", (await downloaded(button(page, "Download imsai.dsk"))).bytes);
  commands.run("mkcpm", "get", "a.dsk", "PRIMES.COM");
  expect(commands.read("PRIMES.COM").equals(program.bytes)).toBe(true);
});

test("leaving is held up while an edit is on its way to the store", async ({ page }) => {
  await page.goto("");
  await expect(terminal(page)).toContainText("251");
  const isHeld = await page.getByRole("textbox", { name: "Source of" }).evaluate((editor) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "; more\n");
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    return !dispatchEvent(new Event("beforeunload", { cancelable: true }));
  });
  expect(isHeld).toBe(true);
  const leaving = () => !dispatchEvent(new Event("beforeunload", { cancelable: true }));
  await expect.poll(() => page.evaluate(leaving)).toBe(false);
});

test("a disk that the build has left behind is not sent or booted silently", async ({ page }) => {
  const warning = "imsai-64k.dsk was built before your last change";
  await page.goto("#build");
  await button(page, "Boot it").click();
  await go(page, "Build a boot disk");
  await button(page, "Send it").click();
  await expect(shown(page)).toContainText("It loads at");
  await expect(shown(page)).not.toContainText("was built before");

  await go(page, "Build a boot disk");
  await page.getByLabel("Run at boot").fill("DIR");
  await go(page, "Send to hardware");
  await expect(shown(page)).toContainText(warning);
  await go(page, "Emulator");
  await button(page, "Reset").click();
  await expect(shown(page)).toContainText(warning);
});

test("a renamed BIOS stays the build's, and advice names the page's controls", async ({ page }) => {
  await page.goto("#build");
  const bios = shown(page).getByLabel("BIOS", { exact: true });
  await drop(bios, {
    name: "A.ASM",
    bytes: BIOS.replace(/^BOOT:/m, "BOOT:\tIN\t77H\n\tJMP\tBOOT\n"),
  });
  await expect(shown(page)).toContainText("(“Settings” lists them)");
  await button(page, "Edit the BIOS").click();
  await button(page, "Rename this file").click();
  await page.getByRole("dialog").getByRole("textbox").fill("B.ASM");
  await agree(page, "Rename");
  await button(page, "Build the disk").click();
  await expect(bios).toHaveValue("B.ASM");

  const period = Buffer.from(checkedIn("tests/cases/system/bios/GOOD.ASM").bytes).toString();
  const bytes = period
    .replace("3400H+BIAS", "3600H+BIAS")
    .replace(/^\tEND$/m, "\tORG\tBIOS+700H\n\tDS\t100H\n$&");
  await shown(page).getByLabel("Memory", { exact: true }).fill("48");
  await page.keyboard.press("Enter");
  await drop(bios, { name: "C.ASM", bytes });
  await expect(shown(page)).toContainText(/the setting BIAS=\w+ with the setting BIOSROOM=800H/);
});

test("a format that Boot and Send do not go by is said", async ({ page, commands }) => {
  commands.run("mkcpm", "blank", "a.dsk", "--diskdef", "mds-dd");
  commands.write("A.TXT", "text\n".repeat(5000));
  commands.run("mkcpm", "put", "a.dsk", "A.TXT", "--diskdef", "mds-dd");
  await page.goto("#disks");
  await choose(button(page, "Open files…"), { name: "a.dsk", bytes: commands.read("a.dsk") });
  await page.locator("#disks-format").selectOption("mds-dd");
  await button(page, "Send").click();
  const machine = shown(page).getByLabel("Machine", { exact: true });
  await machine.selectOption("ims8000");
  await expect(shown(page)).toContainText(
    "a.dsk is taken in ims8000 here, though you chose mds-dd",
  );
  await expect(shown(page)).toContainText("it seems to be in format mds-dd");
  await go(page, "Open a disk");
  await button(page, "Boot").click();
  await expect(shown(page)).toContainText("though you chose mds-dd");
});

test("a tab that has lost the project gives up its guest and its port", async ({
  page,
  context,
  cable,
}) => {
  await page.goto("#machine");
  await button(page, "Try CP/M on an IMSAI").click();
  await expect(terminal(page)).toContainText("A>");
  await expect.poll(() => page.workers().length).toBe(2);
  const guestEnded = Promise.any(
    page.workers().map((worker) => new Promise((resolve) => worker.once("close", resolve))),
  );
  await go(page, "Send to hardware");
  await button(page, "Connect…").click();
  await expect.poll(() => cable.isOpen()).toBe(true);
  await (await context.newPage()).goto("#disks");
  await guestEnded;
  await expect.poll(() => cable.isOpen()).toBe(false);
});
