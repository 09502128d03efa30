import type { Backend, BackendChoice } from "./backend.ts";
import { cpuBackend } from "./cpu/backend.ts";
import type { Platform } from "./platform.ts";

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

  const found = await openGpu(platform, choice === "gpu");
  if (typeof found !== "string") return found;
  if (choice === "gpu") throw new Error(`no usable GPU: ${found}. ${GPU_ADVICE}; or use --backend cpu`);
  onNotice(`using the CPU: ${found}`);
  return cpuBackend(platform, threads);
}

/** The GPU back end, or the reason why there is none. */
export async function openGpu(platform: Platform, allowSoftware: boolean): Promise<Backend | string> {
  const probe = await platform.probeGpu();
  if (probe.adapter === null) return probe.reason;
  if (probe.software && !allowSoftware) return `the only WebGPU adapter, ${probe.adapter}, is software`;
  const { gpuBackend } = await import("./gpu/backend.ts");
  return gpuBackend(platform).catch((error: Error) => `${probe.adapter} failed: ${error.message}`);
}
