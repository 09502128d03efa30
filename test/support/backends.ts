import { describe, expect } from "vitest";
import type { BackendName } from "../../src/engine/backends/backend.ts";
import { openBackend } from "../../src/engine/backends/select.ts";
import type { Batch, Job } from "../../src/engine/jobs/job.ts";
import { histogramsOf } from "../../src/engine/jobs/layout.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { lacks } from "./needs.ts";

export const probe = await nodePlatform.probeGpu();
export const lacksGpu = lacks("a WebGPU adapter", probe.adapter !== null);
if (process.env.CI) expect(probe.adapter?.toLowerCase()).toContain(process.env.CI_ADAPTER);

/** SwiftShader is ten times slower than the rest, so statistical tests give it fewer paths. */
export const share = process.env.ONLY_BACKEND ? 0.1 : 1;

/** One suite on each fast back end. */
export function onEachBackend(suite: (backend: "cpu" | "gpu") => void) {
  if (!process.env.ONLY_BACKEND) describe("cpu", () => suite("cpu"));
  describe.skipIf(lacksGpu)("gpu", () => suite("gpu"));
}

/** For each batch, the occupied bins of each histogram in order, a bin once for each path in it. */
export async function binsOf(name: BackendName, job: Job, batches: Batch[]) {
  const backend = await openBackend(nodePlatform, name, 1, () => {});
  const lane = await backend.openLane(job);
  const results: number[][][] = [];
  for (const batch of batches) {
    const counts = await lane.run(batch, new AbortController().signal);
    results.push(
      histogramsOf(job, counts).map((histogram) => {
        const bins = [];
        for (let bin = 0; bin < histogram.length; bin++) {
          for (let path = 0; path < histogram[bin]; path++) bins.push(bin);
        }
        return bins;
      }),
    );
  }
  await lane.close(false);
  await backend.close();
  return results;
}

export function singly(paths: number[]) {
  return paths.map((first) => ({ first, stride: 1, paths: 1 }));
}

export function upTo(count: number) {
  return Array.from({ length: count }, (_, index) => index);
}
