import type { ChildProcess } from "node:child_process";
import { afterEach, describe, expect, test, vi } from "vitest";
import { localDriver } from "../../../src/engine/backends/gpu/driver.ts";
import type { GpuAccess, Platform, WorkerHandle } from "../../../src/engine/backends/platform.ts";
import { type RunOptions, simulate } from "../../../src/engine/runs/simulate.ts";
import { openDawn } from "../../../src/node/gpu/dawn.ts";
import { stopGpuProcesses } from "../../../src/node/gpu/running.ts";
import { nodePlatform, startGpuProcess } from "../../../src/node/platform.ts";
import { criticalRun } from "../../../src/thresholds/requests.ts";
import { criticalResult } from "../../../src/thresholds/results.ts";
import { lacksGpu, testCard } from "../../support/backends.ts";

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
  const result = await simulate(platform, criticalRun(REQUEST), criticalResult, { ...options, onNotice });
  return { ...result, notices };
}

/** Calls `action` after the first batch, while the other lane has work in flight. */
function inMidRun(action: () => void) {
  let batches = 0;
  return () => void (++batches === 1 && setTimeout(action));
}

/** What a driver's silent loop limit does: paths fall short of their steps, and go uncounted. */
const cutShort = (code: string) =>
  code.replace("state.stepsDone != dispatch.totalSteps", "$& || thread == 5u");

describe.skipIf(lacksGpu)("gpu", () => {
  afterEach(stopGpuProcesses);
  let sound: ReturnType<typeof run> | undefined;
  const soundCells = async () => {
    sound ??= run(nodePlatform, { backend: "gpu" });
    return (await sound).cells;
  };

  test("a device destroyed in mid-run is replaced, and no path is lost or repeated", async () => {
    const devices: GPUDevice[] = [];
    const dawn = await openDawn();
    async function* adapters() {
      for await (const adapter of dawn.adapters() as AsyncIterable<GPUAdapter>) {
        const requestDevice = async () => devices[devices.push(await adapter.requestDevice()) - 1];
        yield { info: adapter.info, requestDevice };
      }
    }
    const driver = localDriver(nodePlatform, async () => ({ ...dawn, adapters }) as GpuAccess);
    const onProgress = inMidRun(() => devices[0].destroy());
    const faulty = await run({ ...nodePlatform, ...driver }, { backend: "gpu", onProgress });

    expect(devices).toHaveLength(2);
    devices[1].destroy();
    expect(faulty.notices[0]).toMatch(/redoing that batch/);
    expect(faulty.cells).toEqual(await soundCells());
  });

  test("a driver that crashes in mid-run is started again, and no path is lost or repeated", async () => {
    const children: ChildProcess[] = [];
    const platform = testCard(undefined, () => children[children.push(startGpuProcess()) - 1]);
    const onProgress = inMidRun(() => children.at(-1)?.kill("SIGKILL"));
    const faulty = await run(platform, { backend: "gpu", onProgress });
    expect(faulty.notices[0]).toMatch(/the GPU driver crashed.*redoing that batch/);
    expect(faulty.cells).toEqual(await soundCells());
  });

  test("a batch that fails its work check is redone on a fresh device", async () => {
    let loads = 0;
    const platform = testCard((name, code) => (name === "finish" && ++loads === 1 ? cutShort(code) : code));
    const faulty = await run(platform, { backend: "gpu" });
    expect(faulty.notices[0]).toMatch(/failed its work check/);
    expect(faulty.cells).toEqual(await soundCells());
  });

  test("the work check misses no path of a later histogram", async () => {
    // The known-answer check has too few paths to meet this one.
    const dropOne = (code: string) =>
      code.replace("count(nextHistogram *", "if (nextHistogram == 1u && path.x == 7777u) { return; }\n  $&");
    const task = criticalRun({ ...REQUEST, gamma: [0, 0.25] });
    const platform = testCard((_, code) => dropOne(code));
    await expect(simulate(platform, task, criticalResult, { backend: "gpu" })).rejects.toThrow(
      /failed its work check/,
    );
  });

  test("a GPU that keeps failing ends the run", async () => {
    const platform = testCard((_, code) => cutShort(code));
    await expect(run(platform, { backend: "gpu" })).rejects.toThrow(/gpu back end keeps failing/);
  });

  test("a kernel that does not compile is named in one line", async () => {
    const platform = testCard((name, code) => (name === "scan" ? `${code} nonsense` : code));
    await expect(run(platform, { backend: "gpu" })).rejects.toThrow(
      /^[^\n]*the scan kernel did not compile[^\n]*$/,
    );
  });

  test("a run can be cancelled, and the next starts no process and compiles nothing", async () => {
    const [start, load] = [vi.fn(startGpuProcess), vi.fn((_: string, code: string) => code)];
    const platform = testCard(load, start);
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error("enough"));
    await expect(run(platform, { backend: "gpu", signal: controller.signal, onProgress })).rejects.toThrow(
      "enough",
    );
    for (const spy of [start, load]) spy.mockClear();

    const next = await run(platform, { backend: "gpu" });
    expect([start.mock.calls, load.mock.calls, next.notices]).toEqual([[], [], []]);
    expect(next.cells).toEqual(await soundCells());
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
    expect(faulty.cells).toEqual((await run(nodePlatform, { backend: "cpu" })).cells);
  });

  test("the number of threads does not change the result", async () => {
    const [one, five] = await Promise.all(
      [1, 5].map((threads) => run(nodePlatform, { backend: "cpu", threads })),
    );
    expect(one.cells).toEqual(five.cells);
  });

  test("a second run takes over the first one's threads", async () => {
    const startWorker = vi.fn(nodePlatform.startWorker);
    const platform = { ...nodePlatform, startWorker, later: (end) => nodePlatform.later(end, 5000) };
    const first = await run(platform, { backend: "cpu", threads: 2 });
    expect((await run(platform, { backend: "cpu", threads: 2 })).cells).toEqual(first.cells);
    expect(startWorker).toHaveBeenCalledTimes(2);
  });
});
