import { spawnSync } from "node:child_process";
import { defineConfig } from "vitest/config";

// Debian's Chromium ships SwiftShader. A path that names no file hides every adapter, so its tests skip.
const chromiumFiles = spawnSync("dpkg", ["-L", "chromium-common"], { encoding: "utf8" }).stdout ?? "";
const swiftShader = chromiumFiles.split("\n").find((file) => file.includes("swiftshader_icd")) ?? "/none";

// Dawn is a native addon and does not survive in worker threads.
const common = { pool: "forks", testTimeout: 180_000, hookTimeout: 180_000 } as const;

// `npm run test:long` runs the statistical tests at the sizes that the docs quote.
const LONG = {
  NORMAL_DRAWS: "1e9",
  DISTRIBUTION_PATHS: "1e7",
  SCAN_STEPS: "1e10",
  STUDY_REPLICATIONS: "5000",
};

export default defineConfig(({ mode }) => ({
  test: {
    projects: [
      {
        test: {
          ...common,
          name: "all",
          include: ["test/**/*.test.ts"],
          env: { CI_ADAPTER: "llvmpipe", ...(mode === "long" && LONG) },
        },
      },
      {
        test: {
          ...common,
          name: "swiftshader",
          include: ["test/engine/backends/*.test.ts"],
          env: { VK_ICD_FILENAMES: swiftShader, CI_ADAPTER: "swiftshader", ONLY_BACKEND: "gpu" },
        },
      },
    ],
  },
}));
