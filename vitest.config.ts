import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Debian's Chromium ships SwiftShader. A path that names no file hides every adapter, so its tests skip.
const chromiumFiles = spawnSync("dpkg", ["-L", "chromium-common"], { encoding: "utf8" }).stdout ?? "";
const swiftShader = chromiumFiles.split("\n").find((file) => file.includes("swiftshader_icd")) ?? "/none";

const root = fileURLToPath(new URL(".", import.meta.url))
  .replaceAll("\\", "/")
  .replace(/[^\w/]/g, "\\$&");

const common = {
  // Dawn is a native addon and does not survive in worker threads.
  pool: "forks" as const,
  // The files that one process runs share its modules, and with them its GPU, its thresholds and its command.
  isolate: false,
  unstubEnvs: true,
  unstubGlobals: true,
  restoreMocks: true,
  testTimeout: 180_000,
  hookTimeout: 180_000,
  // Node loads the product itself. Vitest would put a getter in each call between its modules.
  server: { deps: { external: [new RegExp(`${root}(dist/|src/.*\\.ts$)`)] } },
  execArgv: ["--import", new URL("test/support/typescript-hooks.mjs", import.meta.url).href],
};

// Reading a machine's extra certificates would slow the start of every process, and no test needs them.
delete process.env.NODE_EXTRA_CA_CERTS;

// `npm run test:long` runs the statistical tests at the sizes that the docs quote.
const LONG = {
  LONG: "1",
  DAILY_TABLES: "600",
  NORMAL_DRAWS: "1e9",
  DISTRIBUTION_PATHS: "1e7",
  TAIL_PATHS: "1e6",
  SCAN_STEPS: "1e10",
  STUDY_REPLICATIONS: "5000",
  PAPER_HORIZONS: "1",
};

const MODES = { quick: { QUICK: "1" }, full: { OWN_PROCESSES: "1" }, long: LONG };

export default defineConfig(({ mode }) => ({
  test: {
    // Vitest would leave one core out, which is half of a small machine. Each worker starts threads of its own too.
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      {
        test: {
          ...common,
          name: "all",
          include: ["test/**/*.test.ts"],
          env: { CI_ADAPTER: "llvmpipe", ...MODES[mode] },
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
