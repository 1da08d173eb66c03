import type { Page } from "@playwright/test";
import { unzipSync } from "fflate";
import {
  agree,
  checkedIn,
  choose,
  type Commands,
  downloaded,
  drop,
  expect,
  expectUsable,
  reload,
  test,
} from "./support";

const BIOS = Buffer.from(checkedIn("sysgen/targets/imsai/BIOS.ASM").bytes).toString();
const FAULTY = BIOS.replace(/^LPT\$PUT\tEQU.*/m, () => "LPT$PUT:\n\tMOV\tC,B\n\tJMP\tAUX$PUT");
const FAULTY_LINE = FAULTY.split("\n").indexOf("\tMOV\tC,B") + 1;

const view = (page: Page) => page.locator("#build-view");
const button = (page: Page, name: string | RegExp) =>
  view(page).getByRole("button", { name, exact: true });
const field = (page: Page, name: string) => view(page).getByLabel(name, { exact: true });
const status = (page: Page) => view(page).getByRole("status");

/** The page gives the file that the command writes with these arguments, under the same name. */
async function expectSameDisk(
  page: Page,
  commands: Commands,
  container: string,
  ...words: string[]
) {
  const { name, bytes } = await downloaded(button(page, container));
  commands.run("mkcpm", ...words, ...(container === "Raw" ? [] : ["-o", name]));
  expect(bytes.equals(commands.read(name)), name).toBe(true);
  return name;
}

test.beforeEach(async ({ page }) => {
  await page.goto("#build");
  await expect(status(page)).toHaveText("imsai-64k.dsk is built and proven");
});

test("every machine's disk is the command's", async ({ page, commands }) => {
  const names = commands.run("mkcpm", "targets").match(/^[\w-]+(?=:)/gm) ?? [];
  await expect(field(page, "Machine").getByRole("option")).toHaveCount(names.length);
  for (const name of names) {
    await field(page, "Machine").selectOption(name);
    await expectSameDisk(page, commands, "Raw", "--target", name, "--no-verify");
  }
  await field(page, "Machine").selectOption("altair");
  await button(page, "IMD").click();
  await expect(page.getByRole("dialog")).toContainText("hard-sectored");
});

test("all the choices give the command's disk, and survive a reload", async ({
  page,
  commands,
}) => {
  const files = [
    {
      name: "MINE.ASM",
      bytes: BIOS.replace("\tMACLIB\tFIF", "$&\n\tMACLIB\tMAKER").replace("'IMSAI'", "'MINE'"),
    },
    { name: "MAKER.LIB", bytes: "UNUSED\tEQU\t1\n" },
    { name: "NOTES.TXT", bytes: "one\ntwo\n" },
  ] as const;
  for (const { name, bytes } of files) commands.write(name, bytes);
  await field(page, "Memory").fill("48");
  await field(page, "Memory").press("Enter");
  await expect(status(page)).toContainText("imsai-48k.dsk");
  await view(page).getByText("Settings").click();
  await field(page, "DRIVES").selectOption("2");
  await field(page, "FIFPORT").fill("0EDH");
  await drop(field(page, "BIOS"), files[0], files[1]);
  await choose(button(page, "Add files…"), { ...files[2], name: "my notes.txt" });
  await expect(view(page)).toContainText("is not a CP/M name");
  await button(page, "Rename my notes.txt").click();
  await page.getByLabel("Name on the disk").fill("NOTES.TXT");
  await agree(page, "Rename");
  await field(page, "Our utilities").uncheck();
  await field(page, "Run at boot").fill("TYPE NOTES.TXT");
  const words = [
    ..."-t imsai -m 48 -D DRIVES=2 -D FIFPORT=0EDH --bios MINE.ASM --add NOTES.TXT --bare".split(
      " ",
    ),
    ...["--autorun", "TYPE NOTES.TXT"],
  ];
  await expectSameDisk(page, commands, "Raw", ...words);
  await expect(view(page).getByRole("region", { name: "Memory map" })).toContainText("BA00H–BFFFH");
  await expect(view(page).getByRole("row", { name: /^BIOS/ })).toContainText("track 1, sector 20");
  await expect(view(page).getByRole("region", { name: "Proof" })).toContainText(
    "CP/M 2.2 for MINE",
  );
  await expectUsable(page);

  await reload(page);
  expect(await expectSameDisk(page, commands, "IMD", ...words)).toBe("imsai-48k.imd");
  expect(await expectSameDisk(page, commands, "HFE", ...words)).toBe("imsai-48k.hfe");
});

test("a system is taken from a disk", async ({ page, commands }) => {
  commands.run("mkcpm", "-t", "tarbell", "-o", "old.dsk");
  await drop(view(page).getByRole("region", { name: "Proof" }), {
    name: "old.dsk",
    bytes: commands.read("old.dsk"),
  });
  await page.getByRole("radio", { name: /^A system/ }).check();
  await agree(page, "Use");
  await expect(field(page, "System").locator(":checked")).toHaveText("old.dsk");
  await expectSameDisk(page, commands, "Raw", "-t", "imsai", "--system", "old.dsk");
});

test("a faulty BIOS gives no disk, and opens its line", async ({ page }) => {
  await drop(field(page, "BIOS"), { name: "MINE.ASM", bytes: FAULTY });
  await expect(status(page)).toHaveText("The proof fails at “list”");
  await expect(view(page).getByRole("region", { name: "Proof" }).getByRole("listitem")).toHaveText([
    /^jump table17 entries/,
    /^cold bootsigns on/,
    /^console/,
    "listfailed",
  ]);
  await expect(button(page, "Raw")).toHaveCount(0);
  await expectUsable(page);

  await field(page, "Skip the proof").check();
  await expect(status(page)).toHaveText("imsai-64k.dsk is built, and not proven");
  await field(page, "Skip the proof").uncheck();

  await button(page, /^lib\/CONSOLE.LIB:/)
    .first()
    .click();
  await expect(page.locator("#write-view")).toContainText("read-only");
  await page.getByRole("button", { name: "Build the disk" }).click();
  await button(page, `Open MINE.ASM at line ${FAULTY_LINE}`).click();
  await expect(page.locator(".write-sought")).toHaveText(/MOV\s+C,B/);
  await page.keyboard.press("End");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.press("Delete");
  await page.goBack();
  await expect(status(page)).toHaveText("imsai-64k.dsk is built and proven");
});

test("a copy of the machine's BIOS can be edited, and gives the same disk", async ({
  page,
  commands,
}) => {
  await field(page, "Machine").selectOption("compupro86");
  await button(page, "Edit a copy of the BIOS").click();
  await expect(page.locator("#write-view")).toContainText("DISK1A.LIB");
  await page.goBack();
  await expect(field(page, "BIOS")).toHaveValue("BIOS.A86");
  await expectSameDisk(page, commands, "Raw", "-t", "compupro86", "--no-verify");
});

test("a new build takes the place of the last, unless a guest has written to that", async ({
  page,
  commands,
}) => {
  const boot = async (command: string, shown: string) => {
    await field(page, "Run at boot").fill(command);
    await button(page, "Boot it").click();
    await expect(page.locator(".xterm-rows:visible")).toContainText(new RegExp(shown));
    await page.goBack();
  };
  await boot("STAT", "Space.*A>");
  await boot("SAVE 1 KEPT.COM", "IMSAI\\s*A>");
  await boot("DIR", "PIP.*A>");

  const project = unzipSync(
    (await downloaded(page.getByTitle("Save the project as a file"))).bytes,
  );
  const disks = Object.keys(project).filter((path) => path.startsWith("disks/"));
  expect(disks.sort()).toEqual(["disks/imsai-64k-2.dsk", "disks/imsai-64k.dsk"]);
  commands.write("written.dsk", project["disks/imsai-64k.dsk"] ?? "");
  expect(commands.run("mkcpm", "ls", "written.dsk")).toContain("KEPT");
});

test("a refused choice is said, and leaves no disk to download", async ({ page }) => {
  await field(page, "Memory").fill("lots");
  await field(page, "Memory").press("Enter");
  await expect(view(page).getByRole("alert")).toContainText("“lots” is not taken");
  await expect(field(page, "Memory")).toHaveValue("64K");
  await field(page, "Memory").fill("12K");
  await field(page, "Memory").press("Enter");
  await expect(view(page)).toContainText("imsai takes 20K to 64K of memory, not 12K");
  await expect(button(page, "Raw")).toHaveCount(0);
});

test("in a narrow window a failure is said beside the choices", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 740 });
  await field(page, "Memory").fill("12K");
  await field(page, "Memory").press("Enter");
  await expect(button(page, /see why/)).toBeInViewport();
  await button(page, /see why/).click();
  await expect(view(page).getByText("of memory, not 12K")).toBeInViewport();
});
