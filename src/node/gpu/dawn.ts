import type { GpuAccess } from "../../engine/backends/platform.ts";
import { explainLoadFailure } from "./load-failures.ts";

const FASTEST = { powerPreference: "high-performance" } as const;

/** Loads Dawn into this process, with its noise and its crashes. The product does so only in `process.ts`. */
export async function openDawn(wait: GpuAccess["wait"] = (work) => work): Promise<GpuAccess> {
  const { create } = await import("webgpu").catch((error) => {
    throw explainLoadFailure(error, process);
  });
  // An instance, and every device of it, lives only while it is referenced.
  const instances = new Map<string, GPU>();
  function request(...flags: string[]): Promise<GPUAdapter | null> {
    const instance = instances.get(flags.join()) ?? create(flags);
    instances.set(flags.join(), instance);
    return instance.requestAdapter(FASTEST);
  }

  /** The binding lists its adapters only in its complaint about a name that none has. */
  const names = (): Promise<string[]> =>
    request("adapter=\t").then(
      () => [],
      (error) => [...String(error).matchAll(/name: '(.*)'$/gm)].map(([, name]) => name),
    );

  return {
    async *adapters() {
      const fastest = await request();
      yield fastest;
      const all = fastest ? await names() : [];
      if (all.length > 1) for (const name of all) yield request(`adapter=${name}`);
    },
    wait,
  };
}
