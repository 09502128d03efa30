import { messageOf } from "../../../base/errors.ts";
import type { Backend } from "../backend.ts";
import { Memo, once } from "../memo.ts";
import {
  type AdapterInfo,
  type GpuAccess,
  type GpuDriver,
  type GpuProbe,
  NoGpu,
  type ShaderFiles,
} from "../platform.ts";
import { chooseAdapter, describeAdapter, distinctAdapters } from "./adapter.ts";

/** Drives WebGPU on the calling thread. Nothing is loaded before it is asked for. */
export function localDriver(files: ShaderFiles, openAccess: () => Promise<GpuAccess>): GpuDriver {
  const access = once(openAccess);
  const probes = new Memo<GpuProbe>();
  const backends = new Memo<Backend>();

  async function probe(wanted?: string): Promise<GpuProbe> {
    try {
      return describeAdapter(await chooseAdapter(await access(), wanted));
    } catch (error) {
      return {
        adapter: null,
        reason: messageOf(error),
        advice: error instanceof NoGpu ? error.advice : undefined,
      };
    }
  }

  async function list(): Promise<AdapterInfo[]> {
    const found: AdapterInfo[] = [];
    for await (const adapter of distinctAdapters(await access())) found.push(describeAdapter(adapter));
    return found;
  }

  const probeGpu = (wanted?: string): Promise<GpuProbe> => probes.get(wanted, () => probe(wanted));
  return {
    probeGpu,
    listAdapters: once(() => list().catch(() => [])),
    async openGpu(wanted) {
      const found = await probeGpu(wanted);
      if (found.adapter === null) throw new Error(found.reason);
      // By its full name, so that a device opened after a fault is on the adapter that was checked.
      const name = found.adapter;
      return backends.get(name, async () =>
        (await import("./backend.ts")).gpuBackend(files, await access(), name),
      );
    },
  };
}

/** The WebGPU of a browser or of Deno. Neither lists its adapters, but each preference may give another. */
export function navigatorAccess(whyAbsent: string, advice?: string): GpuAccess {
  const { gpu } = navigator;
  if (!gpu) throw new NoGpu(whyAbsent, advice);
  return {
    async *adapters() {
      yield gpu.requestAdapter({ powerPreference: "high-performance" });
      yield gpu.requestAdapter({ powerPreference: "low-power" });
    },
    wait: (work) => work,
  };
}
