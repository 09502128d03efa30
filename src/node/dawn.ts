import type { GpuAccess } from "../engine/backends/platform.ts";

/** Naps lengthen as a wait goes on, so that short waits stay short. */
const NAP_MILLISECONDS = { first: 0.1, most: 8 };
const neverSet = new Int32Array(new SharedArrayBuffer(4));

/** Loads the native binary only now, so that the CPU still works where it cannot load. */
export async function openDawn(): Promise<GpuAccess> {
  const { create } = await import("webgpu");
  let waiting = 0;
  let napping = false;
  let length = NAP_MILLISECONDS.first;

  // Dawn polls its device on every turn of the event loop, which would take a whole core.
  function nap(): void {
    napping = waiting > 0;
    if (!napping) return;
    Atomics.wait(neverSet, 0, 0, length);
    length = Math.min(1.5 * length, NAP_MILLISECONDS.most);
    setImmediate(nap);
  }

  return {
    gpu: create([]),
    wait(work) {
      waiting++;
      length = NAP_MILLISECONDS.first;
      if (!napping) nap();
      return work.finally(() => waiting--);
    },
  };
}
