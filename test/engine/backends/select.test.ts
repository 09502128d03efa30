import { afterEach, describe, expect, test, vi } from "vitest";
import { localDriver } from "../../../src/engine/backends/gpu/driver.ts";
import type { Platform } from "../../../src/engine/backends/platform.ts";
import { checkMachine } from "../../../src/engine/runs/options.ts";
import { simulate } from "../../../src/engine/runs/simulate.ts";
import { stopGpuProcesses } from "../../../src/node/gpu/running.ts";
import { nodePlatform } from "../../../src/node/platform.ts";
import { type CriticalOptions, criticalRun } from "../../../src/thresholds/requests.ts";
import { criticalResult } from "../../../src/thresholds/results.ts";
import { lacksGpu, testCard } from "../../support/backends.ts";

const CELL = { functional: "page", gamma: 0.25, alpha: 0.05, threads: 1 } as const;

/** The back ends that began the run, which is stopped at its first batch. */
async function begin(platform: Platform, options: Partial<CriticalOptions>) {
  const notices: string[] = [];
  const stop = new AbortController();
  const request = {
    ...CELL,
    ...options,
    signal: stop.signal,
    onNotice: (notice: string) => notices.push(notice),
  };
  const run = criticalRun(request);
  await simulate(platform, run, criticalResult, { ...request, onChange: () => stop.abort() }).catch(
    (error) => {
      if (!stop.signal.aborted) throw error;
    },
  );
  return { backends: run.contributions.map(({ backend }) => backend), notices };
}

describe.skipIf(process.env.ONLY_BACKEND)("auto", () => {
  const withoutGpu = () => ({
    ...nodePlatform,
    startWorker: vi.fn(nodePlatform.startWorker),
    probeGpu: vi.fn(async () => ({ adapter: null, reason: "none here" })),
  });

  test.each([{}, { train: 150, horizon: 900 }, { precision: 0.05 }])(
    "does not probe for the short job %j",
    async (options) => {
      const platform = withoutGpu();
      expect(await begin(platform, options)).toEqual({ backends: ["cpu"], notices: [] });
      expect(platform.probeGpu).not.toHaveBeenCalled();
    },
  );

  test("starts its threads during the probe for a long job", async () => {
    const platform = withoutGpu();
    platform.probeGpu.mockImplementation(async () => {
      await Promise.resolve();
      return { adapter: null, reason: `${platform.startWorker.mock.calls.length} thread started` };
    });
    expect((await begin(platform, { paths: 1e9 })).notices).toEqual(["using the CPU: 1 thread started"]);
    expect(platform.startWorker).toHaveBeenCalledTimes(1);
  });

  test("probes once a run to a precision turns out long", async () => {
    const stop = new AbortController();
    const options = {
      ...CELL,
      precision: 1e-4,
      signal: stop.signal,
      onNotice: (notice: string) => stop.abort(notice),
    };
    await expect(simulate(withoutGpu(), criticalRun(options), criticalResult, options)).rejects.toMatch(
      /none here/,
    );
  });
});

describe.skipIf(lacksGpu || process.env.ONLY_BACKEND)("with a card", () => {
  afterEach(stopGpuProcesses);

  test("auto takes it for a long job", async () => {
    expect(await begin(testCard(), { paths: 1e9 })).toEqual({ backends: ["gpu"], notices: [] });
  });

  test("that computes wrongly, auto says why it falls back, and gpu fails", async () => {
    const platform = testCard((name, code) =>
      name === "bridge" ? code.replaceAll("sqrt(", "sqrt(1.1 * ") : code,
    );
    expect(await begin(platform, { paths: 1e9 })).toEqual({
      backends: ["cpu"],
      notices: [
        expect.stringMatching(/wrong numbers .* paths differ from the CPU's; going on with the CPU$/),
      ],
    });
    await expect(begin(platform, { paths: 1e9, backend: "gpu" })).rejects.toThrow(
      /wrong numbers.*use 'backend: cpu'$/,
    );
  });
});

describe("adapters", () => {
  const driverOf = (...names: string[]) =>
    localDriver(nodePlatform, async () => ({
      async *adapters() {
        for (const device of names) yield { info: { device } } as GPUAdapter;
      },
      wait: (work) => work,
    }));
  const driver = driverOf(
    "llvmpipe",
    "nvidia-geforce-rtx-4090",
    "nvidia-geforce-rtx-4090",
    "intel-r-uhd-770",
  );

  test.each([
    [undefined, "nvidia-geforce-rtx-4090"],
    ["hardware", "nvidia-geforce-rtx-4090"],
    ["RTX 4090", "nvidia-geforce-rtx-4090"],
    ["770", "intel-r-uhd-770"],
    ["2", "intel-r-uhd-770"],
    ["3", "llvmpipe"],
  ])("%s is %s", async (wanted, adapter) => {
    expect(await driver.probeGpu(wanted)).toMatchObject({ adapter });
  });

  test("one that is not there is refused with the choices, and never replaced by another", async () => {
    expect(await driver.probeGpu("radeon")).toEqual({
      adapter: null,
      reason: 'no adapter matches "radeon"',
      advice: expect.stringMatching(/1 \(nvidia.*2 \(intel.*3 \(llvmpipe/),
    });
    const software = { ...nodePlatform, ...driverOf("llvmpipe") };
    await expect(begin(software, { adapter: "hardware" })).rejects.toThrow(
      /no usable GPU: the only WebGPU adapter is software/,
    );
    expect(() => checkMachine({ adapter: 1, backend: "cpu" }, 1)).toThrow(/contradicts 'backend: cpu'/);
  });
});
