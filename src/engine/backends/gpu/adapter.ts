import type { GpuProbe } from "../platform.ts";

export function requestAdapter(gpu: GPU): Promise<GPUAdapter | null> {
  return gpu.requestAdapter({ powerPreference: "high-performance" });
}

export function describeAdapter({ info }: GPUAdapter): { adapter: string; software: boolean } {
  const parts =
    info.device || info.description ? [info.device, info.description] : [info.vendor, info.architecture];
  const adapter =
    parts
      .filter(Boolean)
      .map((part) => part.replace(/-$/, ""))
      .join(", ") || "unnamed adapter";
  // Not every browser marks a software renderer as a fallback.
  const known = /llvmpipe|swiftshader|basic.render|\bwarp\b/i.test(`${adapter} ${info.architecture}`);
  return { adapter, software: info.isFallbackAdapter || known };
}

export async function probeAdapter(gpu: GPU): Promise<GpuProbe> {
  const adapter = await requestAdapter(gpu);
  return adapter ? describeAdapter(adapter) : { adapter: null, reason: "no WebGPU adapter was found" };
}
