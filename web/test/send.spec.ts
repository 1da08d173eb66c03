import { chmodSync } from "node:fs";
import path from "node:path";
import type { Page } from "@playwright/test";
import { test } from "./send-port";
import { choose, type Commands, downloaded, expect, expectUsable, reload } from "./support";

const button = (page: Page, name: string) => page.getByRole("button", { name });
const step = (page: Page, name: string) => page.getByRole("region", { name });

/** Opens the view on a boot disk that the command has built. */
async function openDisk(page: Page, commands: Commands, target: string, name = "boot.dsk") {
  commands.run("mkcpm", "--target", target, "--no-verify", "-o", "boot.dsk");
  await page.goto("#send");
  await choose(button(page, "Open an image"), { name, bytes: commands.read("boot.dsk") });
  await expect(page.getByLabel("Machine", { exact: true })).toHaveValue(target);
}

async function send(page: Page) {
  await button(page, "Send the disk").click();
  await button(page, "Overwrite").click();
}

test("the writer goes through a monitor, and then a disk goes there and back", async ({
  page,
  commands,
  cable,
}) => {
  await openDisk(page, commands, "altair-mini", "<img src=x>.dsk");
  await button(page, "Connect").click();
  await page.getByLabel("Baud rate").selectOption("115200");
  await expect.poll(() => cable.options()).toMatchObject({ baudRate: 115200, stopBits: 2 });
  await cable.switchOn("--target", "altair-mini", "--start", "F800", "--blank", "new.dsk");

  const connect = step(page, "Connect");
  const keys = connect.getByRole("textbox");
  await keys.pressSequentially("TP 0\nHL\n");
  await expect(connect).toContainText("HL");
  await button(page, "Send the writer").click();
  await expect(connect).toContainText("The writer has been sent");
  await keys.pressSequentially("EX 100\n");
  await expect(connect).toContainText("cpmforge disk writer");

  await send(page);
  const write = step(page, "Write the diskette");
  const result = "<img src=x>.dsk is on the diskette. All 35 tracks";
  await expect(write).toContainText(result, { timeout: 90_000 });
  await expectUsable(page);

  await button(page, "Read a diskette").click();
  await page.getByRole("dialog").getByRole("button", { name: "Read" }).click();
  const read = await downloaded(button(page, "Download the image"));
  await cable.switchOff();
  expect(commands.read("new.dsk").equals(commands.read("boot.dsk"))).toBe(true);
  expect(read.bytes.equals(commands.read("boot.dsk"))).toBe(true);
});

test("each failure is explained, and the next try needs no reload", async ({
  page,
  commands,
  cable,
}) => {
  await openDisk(page, commands, "imsai");
  commands.write("writer.hex", (await downloaded(button(page, "Download the writer"))).bytes);
  const [connect, write] = [step(page, "Connect"), step(page, "Write the diskette")];

  await cable.refuse({ requestPort: "SecurityError", open: "NetworkError" });
  await button(page, "Connect").click();
  await expect(connect).toContainText("does not let this page use a port");
  await button(page, "Connect").click();
  await expect(connect).toContainText("The port cannot be opened");
  await button(page, "Connect").click();
  await expect(button(page, "Disconnect")).toBeVisible();
  await cable.breakStream("FramingError");
  await expect(connect).toContainText("Damaged bytes");

  commands.run("mkcpm", "blank", "protected.dsk", "--target", "imsai");
  chmodSync(path.join(commands.folder, "protected.dsk"), 0o444);
  await cable.switchOn("--target", "imsai", "--load", "writer.hex", "protected.dsk");
  await button(page, "Send the disk").click();
  await expect(page.getByRole("dialog")).toContainText("the diskette in drive A?");
  await page.keyboard.press("Escape");
  await expect(write).toContainText("The diskette was left as it is");
  await send(page);
  await expect(write).toContainText("write-protected");

  await cable.switchOn("--target", "imsai", "--load", "writer.hex", "--blank", "new.dsk");
  await send(page);
  await expect(write).toContainText(/Writing track [3-9]/);
  const leaving = () => !dispatchEvent(new Event("beforeunload", { cancelable: true }));
  expect(await page.evaluate(leaving)).toBe(true);
  await button(page, "Cancel").click();
  await expect(write).toContainText(/You cancelled it.*incomplete: \d+ of 77 tracks/);
  expect(await page.evaluate(leaving)).toBe(false);

  await send(page);
  await expect(write).toContainText(/Writing track [2-9]/);
  await cable.breakStream("NetworkError");
  await expect(write).toContainText("The port was lost");
  await expect(connect).toContainText("unplugged");
  await button(page, "Connect").click();
  await expect(button(page, "Send the disk")).toBeEnabled();
});

test("without Web Serial it says so, and still gives the command's writer", async ({
  page,
  commands,
}) => {
  await page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serial"));
  await openDisk(page, commands, "tarbell");
  await expect(page.getByText("This browser has no Web Serial")).toBeVisible();
  await expect(page.getByText("tarbell is a guess from the image")).toBeVisible();
  await expect(page.getByText("mkcpm send boot.dsk --port")).toBeVisible();

  await page.getByLabel("Address (hex)").fill("2000");
  await page.keyboard.press("Enter");
  await expect(step(page, "Get the writer")).toContainText("starts at 2000H");
  for (const form of ["hex", "bin", "tap"]) {
    await page.getByRole("combobox", { name: "Form" }).selectOption(form);
    const { name, bytes } = await downloaded(button(page, "Download the writer"));
    expect(name).toBe(`tarbell-writer.${form}`);
    commands.run("mkcpm", "writer", "--target", "tarbell", "-D", "ORIGIN=2000H", "-o", name);
    expect(bytes.equals(commands.read(name))).toBe(true);
  }

  await page.getByLabel("Machine", { exact: true }).selectOption("altair");
  await reload(page);
  await expect(step(page, "Choose the disk")).toContainText("it fits no diskette of altair");
});

test("a page that is not a secure context says that this is why", async ({ page }) => {
  await page.addInitScript(() => {
    Reflect.deleteProperty(Navigator.prototype, "serial");
    Object.defineProperty(window, "isSecureContext", { value: false });
  });
  await page.goto("#send");
  await expect(step(page, "Send the disk")).toContainText("by https or from localhost");
});
