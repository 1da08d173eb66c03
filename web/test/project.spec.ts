import type { Page } from "@playwright/test";
import { strToU8, unzipSync, zipSync } from "fflate";
import { agree, choose, downloaded, expect, expectUsable, reload, source, test } from "./support";

/** A project as version 1 stores it. Every later page must open it whole, so never change it. */
const VERSION_1 = {
  "project.json": JSON.stringify({
    version: 1,
    settings: {
      theme: "dark",
      shown: "TAIL.ASM",
      program: "TAIL.ASM",
      dialects: [["TAIL.ASM", "ASM"]],
      commandTail: "ONE TWO",
      breakpoints: [{ file: "TAIL.ASM", line: 3 }],
      build: { machine: { target: "tarbell", memory: 32 }, isBare: true, autorun: "DIR" },
      shownDisk: "blank.dsk",
      formats: [["blank.dsk", { name: "ibm-3740" }]],
      machines: [["blank.dsk", { target: "tarbell" }]],
      sendDisk: "blank.dsk",
      sendMachine: { target: "tarbell" },
      baud: 2400,
    },
  }),
  "sources/OTHER.ASM": "\tNOP\r\n",
  "sources/TAIL.ASM": "\tORG\t100H\r\n\tNOP\r\n\tRET\r\n\x1A",
  "inputs/files/NOTE.TXT": "A note\r\n",
  "disks/blank.dsk": new Uint8Array(256_256).fill(0xe5),
};

type Contents = Record<string, string | Uint8Array>;

const asBytes = (files: Contents) =>
  Object.fromEntries(
    Object.entries(files).map(([path, it]) => [path, typeof it === "string" ? strToU8(it) : it]),
  );
const tab = (page: Page, name: string) => page.getByRole("link", { name, exact: true });
const save = async (page: Page) =>
  (await downloaded(page.getByTitle("Save the project as a file"))).bytes;
const offer = (page: Page, bytes: Uint8Array) =>
  choose(page.getByTitle("Open a saved project"), { name: "p.zip", bytes });

test("a project of version 1 opens whole, outlives a reload, and is saved as it was", async ({
  page,
}) => {
  await page.goto("");
  await offer(page, zipSync(asBytes(VERSION_1)));
  await agree(page, "Open");
  await expect(source(page, "TAIL.ASM")).toBeVisible();
  await reload(page);

  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(page.getByLabel("Dialect")).toHaveValue("ASM");
  await expect(page.getByLabel("Command tail")).toHaveValue("ONE TWO");
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await expect(page.getByRole("region", { name: "Program" })).toContainText(
    "Breakpoint at TAIL.ASM:3",
  );
  await tab(page, "Build a boot disk").click();
  await expect(page.locator("#build-view")).toContainText("tarbell-32k.dsk is built and proven");
  await expect(page.locator("#build-view")).toContainText("NOTE.TXT");
  await expect(page.getByLabel("Our utilities")).not.toBeChecked();
  await expect(page.getByLabel("Run at boot")).toHaveValue("DIR");
  await tab(page, "Open a disk").click();
  await expect(page.getByRole("combobox", { name: "Format" })).toHaveValue(/ibm-3740/);
  await tab(page, "Send to hardware").click();
  await expect(page.getByLabel("Baud rate")).toHaveValue("2400");
  await expect(page.getByRole("combobox", { name: "Machine" })).toHaveValue("tarbell");

  const file = await save(page);
  const { "project.json": settings, ...files } = unzipSync(file);
  const { "project.json": oldSettings, ...oldFiles } = VERSION_1;
  expect(files).toEqual(asBytes(oldFiles));
  expect(JSON.parse(new TextDecoder().decode(settings))).toEqual(JSON.parse(oldSettings));

  await page.getByTitle("New project").click();
  await agree(page, "Start again");
  await reload(page);
  expect(Object.keys(unzipSync(await save(page)))).not.toContain("disks/blank.dsk");
  await offer(page, file);
  await agree(page, "Open");
  expect(await save(page)).toEqual(file);
});

test("a file that is no whole project is refused, and nothing changes", async ({ page }) => {
  const whole = Buffer.from(zipSync(asBytes(VERSION_1), { level: 0 }));
  const damaged = Buffer.from(whole);
  damaged[whole.indexOf("A note")] = 0;
  const withSettings = (text: string) => zipSync(asBytes({ "project.json": text }));
  await page.goto("");
  await expect(source(page, "PRIMES.ASM")).toBeVisible();
  const before = await save(page);
  for (const [bytes, cause] of [
    [damaged, "inputs/files/NOTE.TXT in it is damaged"],
    [whole.subarray(0, 1000), "not a zip file, or not all of one"],
    [zipSync({}), "it has no project.json"],
    [withSettings("{"), "is not JSON"],
    [withSettings('{ "version": 2 }'), "needs a later page"],
  ] as const) {
    await offer(page, bytes);
    await expect(page.getByRole("dialog")).toContainText(cause);
    await agree(page, "Close");
  }
  expect(await save(page)).toEqual(before);
});

test("a browser that cannot store says so, and the project can still be saved", async ({
  page,
}) => {
  await page.addInitScript(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await page.goto("");
  await expect(page.getByText("not keeping your work")).toBeVisible();
  expect(Object.keys(unzipSync(await save(page)))).toContain("sources/PRIMES.ASM");
});

test("a second tab takes the project over", async ({ page, context }) => {
  await page.goto("");
  await expect(source(page, "PRIMES.ASM")).toBeVisible();
  await expectUsable(page);
  await (await context.newPage()).goto("");
  await expect(page.getByRole("alert")).toContainText("open in another tab");
  await page.getByRole("button", { name: "Work here instead" }).click();
  await expect(source(page, "PRIMES.ASM")).toBeVisible();
});

test("the focus follows a button into another view", async ({ page }) => {
  await page.goto("#build");
  await expect(page.getByText("is built and proven")).toBeVisible();
  await page.getByRole("button", { name: "Send it" }).press("Enter");
  await expect(page.locator("#send-view")).toBeFocused();
});

test("a file's name cannot turn the text around it", async ({ page }) => {
  await page.goto("");
  await choose(page.getByRole("button", { name: "Open files" }), {
    name: "A\u202EB.ASM",
    bytes: " NOP\n",
  });
  await expect(source(page, "A_B.ASM")).toBeVisible();
});
