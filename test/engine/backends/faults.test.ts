import { describe, expect, test } from "vitest";
import type { Platform, WorkerHandle } from "../../../src/engine/backends/platform.ts";
import type { RunOptions } from "../../../src/engine/runs/simulate.ts";
import { simulate } from "../../../src/engine/runs/simulate.ts";
import { nodePlatform } from "../../../src/node/platform.ts";
import { criticalRun } from "../../../src/thresholds/requests.ts";
import { criticalResult } from "../../../src/thresholds/results.ts";
import { lacksGpu } from "../../support/backends.ts";

const REQUEST = {
  functional: "page",
  gamma: 0.25,
  alpha: 0.05,
  method: "scan",
  grid: 1000,
  paths: 20_000,
} as const;

async function run(platform: Platform, options: RunOptions) {
  const notices: string[] = [];
  const onNotice = (notice: string) => notices.push(notice);
  const state = criticalRun(REQUEST);
  const result = await simulate(platform, state, criticalResult, { ...options, onNotice });
  return { ...result, notices, counts: state.counts.join() };
}

/** Calls `action` after the first batch, while the other lane has work in flight. */
function inMidRun(action: () => void) {
  let batches = 0;
  return () => void (++batches === 1 && setTimeout(action));
}

function withShader(name: string, alter: (code: string) => string): Platform {
  const loadShader = async (each: string) => {
    const code = await nodePlatform.loadShader(each);
    return each === name ? alter(code) : code;
  };
  return { ...nodePlatform, loadShader };
}

/** What a driver's silent loop limit does. */
const cutShort = (code: string) =>
  code.replace("block < dispatch.steps / 8u", "block + 1u < dispatch.steps / 8u");
const asHardware = { probeGpu: async () => ({ adapter: "a test card", software: false }) };

describe.skipIf(lacksGpu)("gpu", () => {
  test("a device destroyed in mid-run is replaced, and no path is lost or repeated", async () => {
    const devices: GPUDevice[] = [];
    async function openGpu() {
      const access = await nodePlatform.openGpu();
      async function requestAdapter() {
        const adapter = (await access.gpu.requestAdapter()) as GPUAdapter;
        const requestDevice = async () => devices[devices.push(await adapter.requestDevice()) - 1];
        return { info: adapter.info, requestDevice };
      }
      return { ...access, gpu: { requestAdapter } as unknown as GPU };
    }
    const onProgress = inMidRun(() => devices[0].destroy());
    const faulty = await run({ ...nodePlatform, openGpu }, { backend: "gpu", onProgress });

    expect(devices).toHaveLength(2);
    expect(faulty.notices[0]).toMatch(/redoing that batch/);
    expect(faulty.counts).toBe((await run(nodePlatform, { backend: "gpu" })).counts);
  });

  test("a batch that fails its work check is redone on a fresh device", async () => {
    let loads = 0;
    const faulty = await run(
      withShader("scan", (code) => (++loads === 1 ? cutShort(code) : code)),
      { backend: "gpu" },
    );
    expect(faulty.notices[0]).toMatch(/failed its work check/);
    expect(faulty.counts).toBe((await run(nodePlatform, { backend: "gpu" })).counts);
  });

  test("a GPU that keeps failing ends the run under gpu, and hands over to the CPU under auto", async () => {
    const platform = { ...withShader("scan", cutShort), ...asHardware };
    await expect(run(platform, { backend: "gpu" })).rejects.toThrow(/gpu back end keeps failing/);

    const fallen = await run(platform, { backend: "auto" });
    expect(fallen.notices.at(-1)).toMatch(/going on with the CPU/);
    expect(fallen.run.backend).toBe("cpu");
    expect(fallen.counts).toBe((await run(nodePlatform, { backend: "cpu" })).counts);
  });

  test("an adapter that fails the known-answer check is not trusted", async () => {
    const platform = { ...withShader("threefry", (code) => code.replace("26u", "25u")), ...asHardware };
    await expect(run(platform, { backend: "gpu" })).rejects.toThrow(/known-answer check/);
    const { run: summary, notices } = await run(platform, { backend: "auto" });
    expect([summary.backend, notices]).toEqual(["cpu", [expect.stringMatching(/known-answer check/)]]);
  });

  test("auto takes a hardware adapter", async () => {
    const { run: summary, notices } = await run({ ...nodePlatform, ...asHardware }, {});
    expect([summary.backend, notices]).toEqual(["gpu", []]);
  });

  test("a run can be cancelled", async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error("enough"));
    await expect(
      run(nodePlatform, { backend: "gpu", signal: controller.signal, onProgress }),
    ).rejects.toThrow("enough");
  });
});

describe.skipIf(process.env.ONLY_BACKEND)("cpu", () => {
  test("a worker ended in mid-run is replaced, and no path is lost or repeated", async () => {
    const workers: WorkerHandle[] = [];
    const startWorker = () => workers[workers.push(nodePlatform.startWorker()) - 1];
    const onProgress = inMidRun(() => Promise.all(workers.slice(0, 2).map((worker) => worker.stop())));
    const faulty = await run({ ...nodePlatform, startWorker }, { backend: "cpu", threads: 2, onProgress });

    expect(workers.length).toBeGreaterThan(2);
    expect(faulty.notices[0]).toMatch(/a worker thread ended.*redoing that batch/);
    expect(faulty.counts).toBe((await run(nodePlatform, { backend: "cpu" })).counts);
  });

  test("the number of threads does not change the counts", async () => {
    const [one, five] = await Promise.all(
      [1, 5].map((threads) => run(nodePlatform, { backend: "cpu", threads })),
    );
    expect(one.counts).toBe(five.counts);
  });
});
