import { kernelsBase64, shaders, threadScript } from "page-cusum:embedded";
import { messageOf } from "../base/errors.ts";
import { probeAdapter } from "../engine/backends/gpu/adapter.ts";
import type { GpuProbe, Platform, WorkerHandle } from "../engine/backends/platform.ts";

/** For a page or a worker. Threads share no memory, so the host need send no special headers. */
export const browserPlatform: Platform = {
  // A getter, so that a server which renders the importing page can load this module.
  get threads() {
    return navigator.hardwareConcurrency || 1;
  },
  compileKernels: () =>
    WebAssembly.compile(Uint8Array.from(atob(kernelsBase64), (byte) => byte.charCodeAt(0))),
  startWorker,
  loadShader: async (name) => shaders[name],
  probeGpu,
  openGpu: async () => ({ gpu: navigator.gpu, wait: (work) => work }),
};

let threadUrl: string | undefined;

function startWorker(): WorkerHandle {
  threadUrl ??= URL.createObjectURL(new Blob([threadScript], { type: "text/javascript" }));
  const worker = new Worker(threadUrl);
  return {
    endpoint: worker,
    ended: new Promise((resolve) => {
      worker.addEventListener("error", (event) => {
        // Handled here. Otherwise it would also count as a failure of the worker that started this one.
        event.preventDefault();
        resolve(event.message ?? "the browser would not start it");
      });
    }),
    stop: async () => worker.terminate(),
  };
}

async function probeGpu(): Promise<GpuProbe> {
  if (navigator.gpu) {
    return probeAdapter(navigator.gpu).catch((error) => ({ adapter: null, reason: messageOf(error) }));
  }
  const reason = isSecureContext ? "this browser has no WebGPU" : "WebGPU needs HTTPS or a loopback address";
  return { adapter: null, reason };
}

export default browserPlatform;
