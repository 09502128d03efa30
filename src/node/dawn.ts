import type { GpuAccess } from "../backends/platform.ts";

const NAP_MILLISECONDS = 1;
const neverSet = new Int32Array(new SharedArrayBuffer(4));

/** Loads the native binary only now, so that the CPU still works where it cannot load. */
export async function openDawn(): Promise<GpuAccess> {
  const { create } = await import("webgpu");
  let waiting = 0;
  let napping = false;

  // Dawn polls its device on every turn of the event loop, which would take a whole core.
  function nap(): void {
    napping = waiting > 0;
    if (!napping) return;
    Atomics.wait(neverSet, 0, 0, NAP_MILLISECONDS);
    setImmediate(nap);
  }

  return {
    gpu: create([]),
    wait(work) {
      waiting++;
      if (!napping) nap();
      return work.finally(() => waiting--);
    },
  };
}
