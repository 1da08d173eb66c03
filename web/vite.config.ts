import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";

const engineLicences: Plugin = {
  name: "engine-licences",
  generateBundle() {
    const source = readFileSync(new URL("engine/pkg/licences.txt", import.meta.url));
    this.emitFile({ type: "asset", fileName: "licences/engine.txt", source });
  },
};

export default defineConfig({
  // Relative addresses, so that the page works from any folder of a host.
  base: "./",
  plugins: [engineLicences],
  worker: { format: "es" },
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1200,
    license: { fileName: "licences/page.txt" },
  },
});
