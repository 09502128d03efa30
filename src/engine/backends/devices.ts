import type { BackendName } from "./backend.ts";
import type { Platform } from "./platform.ts";
import { GPU_ADVICE, openGpu } from "./select.ts";

/** What {@link devices} found. */
export interface DeviceSurvey {
  /** The back end that `auto` takes. */
  auto: BackendName;
  devices: { backend: BackendName; adapter: string | null; usable: boolean; status: string }[];
  /** How to get a GPU working, if none does. */
  advice: string | null;
}

/** @internal Left out of the published types, which then need no WebGPU or Comlink types. */
export async function surveyDevices(platform: Platform): Promise<DeviceSurvey> {
  const probe = await platform.probeGpu();
  const gpu = await openGpu(platform, probe);
  const usable = typeof gpu !== "string";
  if (usable) await gpu.close();
  const software = probe.adapter !== null && probe.software;
  const working = software
    ? "passed over, as a software adapter is slower than cpu; 'backend: gpu' still takes it"
    : "hardware; passed the known-answer check";
  return {
    auto: usable && !software ? "gpu" : "cpu",
    devices: [
      { backend: "gpu", adapter: probe.adapter, usable, status: usable ? working : gpu },
      {
        backend: "cpu",
        adapter: null,
        usable: true,
        status: `WebAssembly SIMD on ${platform.threads} threads`,
      },
      { backend: "reference", adapter: null, usable: true, status: "plain f64, slow; only on request" },
    ],
    advice: usable ? null : GPU_ADVICE,
  };
}
