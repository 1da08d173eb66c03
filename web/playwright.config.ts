import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/host";

export default defineConfig({
  testDir: "test",
  globalSetup: "./test/setup.ts",
  forbidOnly: true,
  workers: 1,
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: { launchOptions: chromiumOptions(), viewport: { width: 1360, height: 860 } },
});
