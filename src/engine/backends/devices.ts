import { messageOf } from "../../base/errors.ts";
import { FUNCTIONALS } from "../../model/functionals.ts";
import { DEFAULT_METHOD, type Job } from "../jobs/job.ts";
import type { BackendName } from "./backend.ts";
import type { GpuProbe, Platform } from "./platform.ts";
import { gpuAdvice, openChecked } from "./select.ts";

/** What {@link devices} found. */
export interface DeviceSurvey {
  /** The back end that `auto` takes for a long job. */
  auto: BackendName;
  /** Each GPU adapter, the fastest first, which the option `adapter` numbers from 1; then the other back ends. */
  devices: { backend: BackendName; adapter: string | null; usable: boolean; status: string }[];
  /** How to get a GPU working, if none does. */
  advice: string | null;
}

/** Its paths go through the scan, the bridge and the final count. */
const TRIAL: Job = {
  kind: "functionals",
  seed: 1,
  method: DEFAULT_METHOD,
  resolution: "standard",
  setting: { kind: "grid", grid: 10_000, horizonRatio: null },
  functionals: [...FUNCTIONALS],
  gammas: [0.25],
};

/** @internal Left out of the published types, which then need no WebGPU or Comlink types. */
export async function surveyDevices(platform: Platform): Promise<DeviceSurvey> {
  const first = await platform.probeGpu();
  const probes: GpuProbe[] = first.adapter === null ? [first] : await platform.listAdapters();
  const gpus: DeviceSurvey["devices"] = [];
  for (const [index, probe] of probes.entries()) {
    const fault = await findFault(platform, probe, String(index + 1));
    const status = fault ?? describeWorking(probe, index);
    gpus.push({ backend: "gpu", adapter: probe.adapter, usable: fault === null, status });
  }
  const threads = `WebAssembly SIMD on ${platform.threads} threads`;
  return {
    auto: gpus[0]?.usable && first.adapter !== null && !first.software ? "gpu" : "cpu",
    devices: [
      ...gpus,
      { backend: "cpu", adapter: null, usable: true, status: threads },
      { backend: "reference", adapter: null, usable: true, status: "plain f64, slow; only on request" },
    ],
    advice: gpus.some(({ usable }) => usable) ? null : gpuAdvice(first),
  };
}

async function findFault(platform: Platform, probe: GpuProbe, adapter: string): Promise<string | null> {
  const gpu = await openChecked(platform, probe, adapter, 0);
  if (typeof gpu === "string") return gpu;
  return gpu.openLane(TRIAL).then((lane) => lane.close(false).then(() => null), messageOf);
}

function describeWorking(probe: GpuProbe, index: number): string {
  const option = index === 0 ? "'backend: gpu'" : `'adapter: ${index + 1}'`;
  if (probe.adapter !== null && probe.software) {
    return `passed over, as a software adapter is slower than cpu; ${option} still takes it`;
  }
  return `hardware; passed the known-answer check${index === 0 ? "" : `; ${option} takes it`}`;
}
