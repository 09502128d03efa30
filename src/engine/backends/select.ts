import type { Backend, BackendChoice } from "./backend.ts";
import { cpuBackend } from "./cpu/backend.ts";
import type { GpuProbe, Platform } from "./platform.ts";

export const GPU_ADVICE =
  "On Linux install a Vulkan driver (Mesa 25 or later, or the vendor's), elsewhere update the graphics driver";

/** Opens the chosen back end. Only what is used gets loaded. */
export async function openBackend(
  platform: Platform,
  choice: BackendChoice,
  threads: number,
  onNotice: (message: string) => void,
): Promise<Backend> {
  if (choice === "cpu") return cpuBackend(platform, threads);
  if (choice === "reference") return (await import("./reference/backend.ts")).referenceBackend();

  const probe = await platform.probeGpu();
  const passedOver = choice === "auto" && probe.adapter !== null && probe.software;
  const found = passedOver
    ? `the only WebGPU adapter is software (${probe.adapter})`
    : await openGpu(platform, probe);
  if (typeof found !== "string") return found;
  if (choice === "gpu") throw new Error(`no usable GPU: ${found}. ${GPU_ADVICE}; or use 'backend: cpu'`);
  onNotice(`using the CPU: ${found}`);
  return cpuBackend(platform, threads);
}

/** The GPU back end, or the reason why there is none. */
export async function openGpu(platform: Platform, probe: GpuProbe): Promise<Backend | string> {
  if (probe.adapter === null) return probe.reason;
  const { gpuBackend } = await import("./gpu/backend.ts");
  return gpuBackend(platform).catch((error: Error) => `${probe.adapter} failed: ${error.message}`);
}
