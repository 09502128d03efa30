import { defineConfig } from "vitest/config";

export default defineConfig({
  // Dawn is a native addon and does not survive in worker threads.
  test: { pool: "forks", include: ["test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
});
