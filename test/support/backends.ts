import { describe, expect } from "vitest";
import type { BackendName } from "../../src/engine/backends/backend.ts";
import { sortedBins } from "../../src/engine/backends/check/compare.ts";
import { cpuBackend } from "../../src/engine/backends/cpu/backend.ts";
import type { Platform } from "../../src/engine/backends/platform.ts";
import { referenceBackend } from "../../src/engine/backends/reference/backend.ts";
import type { Batch, Job } from "../../src/engine/jobs/job.ts";
import { childDriver } from "../../src/node/gpu/client.ts";
import { nodePlatform, startGpuProcess } from "../../src/node/platform.ts";
import { isQuick, lacks, toolsRequired } from "./needs.ts";

export const probe = await nodePlatform.probeGpu();
export const lacksGpu = lacks("a WebGPU adapter", probe.adapter !== null);
if (toolsRequired) expect(probe.adapter?.toLowerCase()).toContain(process.env.CI_ADAPTER);

/** SwiftShader is ten times slower than the rest, so statistical tests give it fewer paths. */
export const share = process.env.ONLY_BACKEND ? 0.1 : 1;

/** One suite on each fast back end. */
export function onEachBackend(suite: (backend: "cpu" | "gpu") => void) {
  if (!process.env.ONLY_BACKEND) describe("cpu", () => suite("cpu"));
  describe.skipIf(lacksGpu)("gpu", () => suite("gpu"));
}

/** Each case compiles a kernel of its own on the GPU, so `npm test` gives that only every third. */
export function casesFor<Case>(backend: "cpu" | "gpu", cases: Case[]) {
  return isQuick && backend === "gpu" ? cases.filter((_, index) => index % 3 === 0) : cases;
}

const UNCHECKED = {
  cpu: () => cpuBackend(nodePlatform, 1),
  gpu: () => nodePlatform.openGpu(),
  reference: referenceBackend,
};

/** A platform of its own, whose adapter passes for hardware and whose shaders go through `alter`. */
export function testCard(alter = (_name: string, code: string) => code, start = startGpuProcess): Platform {
  const loadShader = async (name: string) => alter(name, await nodePlatform.loadShader(name));
  const driver = childDriver({ loadShader }, start);
  return {
    ...nodePlatform,
    ...driver,
    probeGpu: async () => ({ ...(await driver.probeGpu()), software: false }),
  };
}

/** For each batch, the occupied bins of each histogram in order, a bin once for each path in it. */
export async function binsOf(name: BackendName, job: Job, batches: Batch[]) {
  const backend = await UNCHECKED[name]();
  const lane = await backend.openLane(job);
  const results: number[][][] = [];
  for (const batch of batches) {
    const counts = await lane.run(batch, new AbortController().signal);
    results.push(sortedBins(job, counts));
  }
  await lane.close(false);
  return results;
}

export function singly(paths: number[]) {
  return paths.map((first) => ({ first, stride: 1, paths: 1 }));
}

export function upTo(count: number) {
  return Array.from({ length: count }, (_, index) => index);
}
