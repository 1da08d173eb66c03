import { expect, expectUsable, test } from "./support";

test("a second tab takes the project over", async ({ page, context }) => {
  await page.goto("");
  await expect(page.getByRole("link", { name: "Build a boot disk" })).toBeVisible();
  await expectUsable(page);
  await (await context.newPage()).goto("");
  await expect(page.getByRole("alert")).toContainText("open in another tab");
});
