import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the page works from any folder of a host.
  base: "./",
  worker: { format: "es" },
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1200,
    license: { fileName: "licences.txt" },
  },
  server: { fs: { allow: [".."] } },
});
