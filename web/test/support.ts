import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export { expect };

export interface TestFile {
  name: string;
  bytes: Uint8Array | string;
}

/** A scratch folder in which the commands are run. */
export class Commands {
  constructor(readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  run(command: string, ...words: string[]) {
    const program = path.join(process.env.COMMANDS ?? "", command);
    return execFileSync(program, words, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  read(name: string) {
    return readFileSync(path.join(this.folder, name));
  }

  write(name: string, bytes: Uint8Array | string) {
    writeFileSync(path.join(this.folder, name), bytes);
  }
}

/** Every test fails if the page throws, logs an error, or asks anything of another host. */
export const test = base.extend<{ commands: Commands }>({
  baseURL: process.env.PAGE,
  page: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (line) => line.type() === "error" && faults.push(line.text()));
    context.on("request", (request) => {
      if (!request.url().startsWith(String(baseURL))) faults.push(`asked for ${request.url()}`);
    });
    await use(page);
    expect(faults).toEqual([]);
  },
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures from this pattern.
  commands: ({}, use, info) => use(new Commands(info.outputPath("commands"))),
});

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const terminal = (page: Page) => page.locator(".xterm-rows:visible");
export const source = (page: Page, name: string) =>
  page.getByRole("textbox", { name: `Source of ${name}` });
export const agree = (page: Page, name: string) =>
  page.getByRole("dialog").getByRole("button", { name }).click();

/** A file of the repository. */
export function checkedIn(name: string): TestFile {
  const bytes = readFileSync(path.join(import.meta.dirname, "../..", name));
  return { name: path.basename(name), bytes };
}

/** Clicks a button that opens the file chooser, and chooses these. */
export async function choose(button: Locator, ...files: TestFile[]) {
  const [chooser] = await Promise.all([button.page().waitForEvent("filechooser"), button.click()]);
  const mimeType = "application/octet-stream";
  await chooser.setFiles(
    files.map(({ name, bytes }) => ({ name, mimeType, buffer: Buffer.from(bytes) })),
  );
}

export async function drop(zone: Locator, ...files: TestFile[]) {
  const encoded = files.map(({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")]);
  const dataTransfer = await zone.page().evaluateHandle((encoded) => {
    const transfer = new DataTransfer();
    for (const [name = "", text = ""] of encoded) {
      transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    }
    return transfer;
  }, encoded);
  await zone.dispatchEvent("drop", { dataTransfer });
}

/** Clicks a button that downloads a file. */
export async function downloaded(button: Locator) {
  const [file] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Reloads once all is stored. */
export async function reload(page: Page) {
  await expect(page.locator(".frame-saved")).toHaveAttribute("data-state", "saved");
  await page.reload();
}

/** Checks what is shown with axe in light and in dark, and that it fits a narrow window. */
export async function expectUsable(page: Page) {
  const wide = page.viewportSize() ?? { width: 0, height: 0 };
  for (const [colorScheme, size] of [
    ["dark", { width: 375, height: 740 }],
    ["light", wide],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    const spill = (view: Element) => view.scrollWidth - view.clientWidth;
    await expect.poll(() => page.locator(".frame-view:visible").evaluate(spill)).toBe(0);
    const { violations } = await new AxeBuilder({ page }).withTags(["wcag2a", "wcag2aa"]).analyze();
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    ).toEqual([]);
  }
}
