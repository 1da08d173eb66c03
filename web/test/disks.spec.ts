import type { Page } from "@playwright/test";
import { unzipSync } from "fflate";
import {
  button,
  checkedIn,
  choose,
  type Commands,
  downloaded,
  drop,
  expect,
  expectUsable,
  reload,
  test,
  type TestFile,
} from "./support";

const DIRECTORY = 2 * 26 * 128;
const NOTES = { name: "notes-of-mine.txt", bytes: "one\n<b>two</b>\n" };
const PROGRAM = { name: "X.COM", bytes: Uint8Array.from({ length: 3000 }, (_, at) => at * 7) };

const inDialog = (page: Page, name: string) =>
  page.getByRole("dialog").getByRole("button", { name, exact: true });
const files = (page: Page) => page.getByRole("region", { name: "Files" });

async function open(page: Page, ...dropped: TestFile[]) {
  await page.goto("#disks");
  await drop(page.getByText("Drop a disk image or an archive here"), ...dropped);
}

function diskWith(commands: Commands, ...added: TestFile[]): TestFile {
  commands.run("mkcpm", "blank", "a.dsk", "--target", "imsai");
  for (const { name, bytes } of added) {
    commands.write(name, bytes);
    commands.run("mkcpm", "put", "a.dsk", name);
  }
  return { name: "a.dsk", bytes: commands.read("a.dsk") };
}

test("files are copied, added and erased as by the commands", async ({ page, commands }) => {
  diskWith(commands, PROGRAM);
  commands.run("mkcpm", "attr", "a.dsk", "X.COM", "--set", "R");
  await open(page, { name: "a.dsk", bytes: commands.read("a.dsk") });
  const expectSameImage = async () => {
    const { bytes } = await downloaded(button(page, "Download a.dsk"));
    expect(bytes.equals(commands.read("a.dsk"))).toBe(true);
  };

  await page.getByLabel("Add to user").selectOption("3");
  await drop(files(page), NOTES);
  await expect(files(page)).toContainText("is copied as text, to NOTES-OF.TXT");
  commands.write(NOTES.name, NOTES.bytes);
  commands.run("mkcpm", "put", "a.dsk", NOTES.name, "--user", "3");
  await expectSameImage();

  commands.run("mkcpm", "get", "a.dsk", "*:*", "-o", "out");
  const zip = unzipSync((await downloaded(button(page, "Extract all"))).bytes);
  expect(Object.keys(zip)).toEqual(["X.COM", "3/NOTES-OF.TXT"]);
  for (const [path, bytes] of Object.entries(zip)) {
    expect(Buffer.from(bytes)).toEqual(commands.read(`out/${path}`));
  }

  const erase = async () => {
    await page.getByLabel("Select X.COM").check();
    await button(page, "Erase").click();
    await inDialog(page, "Erase").click();
  };
  await erase();
  await expect(files(page)).toContainText("“Override protection” overrides that");
  await page.getByLabel("Override protection").check();
  await erase();
  await expect(files(page)).toContainText("Erased 1 file");
  await button(page, "Undo").click();
  await expect(files(page)).toContainText("is undone");
  await expectSameImage();
  await erase();
  await expect(files(page)).toContainText("Erased 1 file");
  commands.run("mkcpm", "rm", "a.dsk", "X.COM", "--force");

  await reload(page);
  await expect(button(page, "NOTES-OF.TXT")).toBeVisible();
  await expectSameImage();
  commands.run("mkcpm", "convert", "a.dsk", "a.hfe");
  await button(page, "Download…").click();
  await page.getByRole("radio", { name: "HFE" }).check();
  const { name, bytes } = await downloaded(inDialog(page, "Download"));
  expect(bytes.equals(commands.read(name))).toBe(true);
});

test("a bad sector is marked, and its file is saved only on request", async ({
  page,
  commands,
}) => {
  diskWith(commands, PROGRAM, NOTES);
  commands.run("mkcpm", "convert", "a.dsk", "a.imd");
  const bytes = commands.read("a.imd");
  // The byte before a sector's data is its kind, and 5 is data with an error.
  bytes[bytes.indexOf("one\r\n") - 1] = 5;
  await open(page, { name: "a.imd", bytes });

  const sectors = page.getByRole("region", { name: "Sectors" });
  await expect(sectors.getByRole("list", { name: "Legend" })).toContainText("1 bad");
  await button(page, "Next marked sector").click();
  const status = sectors.getByRole("status");
  await expect(status).toHaveText(/NOTES-OF.TXT was imaged with a data error/);
  await expect(sectors).toContainText("6F 6E 65 0D 0A");
  const address = await status.innerText();
  const cursor = await page.locator(".disks-cursor").boundingBox();
  await page.getByRole("application").press("Home");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowDown");
  await expect(status).toHaveText("Track 1 sector 2 system");
  await page.mouse.click((cursor?.x ?? 0) + 2, (cursor?.y ?? 0) + 2);
  await expect(status).toHaveText(address, { useInnerText: true });

  await expect(page.getByRole("row", { name: "NOTES-OF.TXT" })).toContainText("damaged");
  await page.getByLabel("Select NOTES-OF.TXT").check();
  await expectUsable(page);
  await button(page, "Extract 1").click();
  const saved = await downloaded(inDialog(page, "Extract what is left"));
  expect(saved.bytes.toString()).toBe(NOTES.bytes);
});

test("a doubtful format is a question, whose answer is kept", async ({ page, commands }) => {
  const blank = { name: "two.dsk", bytes: new Uint8Array(512_512).fill(0xe5) };
  await open(page, blank);
  const question = page.getByRole("region", { name: "Which format" });
  await expect(question).toContainText("could be any of");
  await expect(button(page, "Add…")).toBeDisabled();
  const answer = question.getByRole("button").last();
  const format = (await answer.innerText()).replace("Use ", "");
  await answer.click();
  await reload(page);
  await expect(page.getByRole("combobox", { name: "Format" })).toHaveValue(format);
  await choose(button(page, "Add…"), PROGRAM);
  await expect(files(page)).toContainText("Added 1 file");

  for (const { name, bytes } of [blank, PROGRAM]) commands.write(name, bytes);
  commands.run("mkcpm", "put", "two.dsk", "X.COM", "--diskdef", format);
  const { bytes } = await downloaded(button(page, "Download two.dsk"));
  expect(bytes.equals(commands.read("two.dsk"))).toBe(true);
});

test("names and texts stay text, and junk gets the command's error", async ({ page, commands }) => {
  const bytes = Buffer.from(diskWith(commands, NOTES, PROGRAM).bytes);
  bytes.write("<img src=x>", DIRECTORY + 1);
  const junk = { name: "junk.dsk", bytes: "no disk" };
  const cut = { name: "cut.imd", bytes: "IMD 1.18\x1a\0\0\0\x1a\0\x01" };
  await open(page, { name: "<img src=y>.dsk", bytes }, junk, cut);
  await button(page, "<img src.=x>").click();
  await expect(page.getByRole("region", { name: "Contents" })).toHaveText(NOTES.bytes);
  await expect(page.locator("img[src=x], img[src=y], dialog b")).toHaveCount(0);
  await inDialog(page, "Close").click();

  for (const { name, bytes } of [junk, cut]) {
    commands.write(name, bytes);
    await button(page, name).click();
    const shown = await page.locator(".message-text", { hasText: name }).innerText();
    expect(() => commands.run("mkcpm", "ls", name)).toThrow(`error: ${shown}`);
  }
  await button(page, "Remove cut.imd").click();
  await inDialog(page, "Remove").click();
  await expect(button(page, "cut.imd")).toHaveCount(0);
});

test("an archive on the sample disk opens, and its source reaches the editor", async ({
  page,
  commands,
}) => {
  const library = checkedIn("samples/archives/HELLO.LBR");
  commands.write(library.name, library.bytes);
  commands.run("mkcpm", "get", library.name, "HELLO.ASM");
  await page.goto("#disks");
  await button(page, "Try a sample disk").click();
  await button(page, "HELLO.LBR").click();
  await button(page, "HELLO.ASM").click();
  expect((await downloaded(inDialog(page, "Extract"))).bytes).toEqual(commands.read("HELLO.ASM"));
  await button(page, "HELLO.ASM").click();
  await button(page, "Open in the editor").click();
  await expect(page.locator("#write-view")).toContainText("HELLO.ASM");
});

test("a disk boots, and is not changed under its guest", async ({ page }) => {
  await page.goto("#disks");
  await button(page, "Try a sample disk").click();
  await button(page, "Boot").click();
  await expect(page.locator("#machine-view")).toContainText("A>");
  await page.getByRole("link", { name: "Open a disk" }).click();
  await drop(files(page), PROGRAM);
  await inDialog(page, "Switch off").click();
  await expect(button(page, "X.COM")).toBeVisible();
});
