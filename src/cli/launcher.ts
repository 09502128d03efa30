#!/usr/bin/env node
// This becomes `dist/cli.js`. It starts `main.ts`, which `scripts/build-command.ts` has made into one file.
import { createRequire } from "node:module";

const SIMULATING = ["tables", "critical", "pvalue", "study", "monitor"];

/** These start while the command loads. More would only compete with that. */
const MAX_EARLY_THREADS = 2;

const require = createRequire(import.meta.url);
const { availableParallelism }: typeof import("node:os") = require("node:os");
const { Worker }: typeof import("node:worker_threads") = require("node:worker_threads");

function startThreads(words: string[]): InstanceType<typeof Worker>[] {
  if (!SIMULATING.includes(words[0]) || words.includes("--help")) return [];
  try {
    const length = Math.min(availableParallelism(), MAX_EARLY_THREADS);
    return Array.from({ length }, () => new Worker(require.resolve("./worker.cjs"), { execArgv: [] }));
  } catch {
    // The fault comes again, and is reported, when a thread is needed.
    return [];
  }
}

const words = process.argv.slice(2);
const threads = startThreads(words);
const { main }: typeof import("./main.ts") = require("./command.cjs");
await main(words, threads);
