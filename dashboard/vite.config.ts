import { defineConfig } from "vite";

export default defineConfig({
  // The server puts a new nonce in its place for each visit.
  html: { cspNonce: "WATTBOOK_NONCE" },
  build: {
    outDir: "../app/dashboard/built",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    license: { fileName: "assets/licenses.txt" },
    rolldownOptions: { checks: { pluginTimings: false, moduleLevelDirective: false } },
  },
  // The host stays as the browser sent it, or the server would take the page for another site's.
  server: { proxy: { "/v1": { target: "http://127.0.0.1:8000", ws: true, changeOrigin: false } } },
});
