import { kernelsBase64, shaders, threadScript } from "page-cusum:embedded";
import { localDriver, navigatorAccess } from "../engine/backends/gpu/driver.ts";
import { once } from "../engine/backends/memo.ts";
import type { Platform, ShaderFiles, WorkerHandle } from "../engine/backends/platform.ts";

const files: ShaderFiles = { loadShader: async (name) => shaders[name] };

/** For a page or a worker. Threads share no memory, so the host need send no special headers. */
export const browserPlatform: Platform = {
  // A getter, so that a server which renders the importing page can load this module.
  get threads() {
    return navigator.hardwareConcurrency || 1;
  },
  compileKernels: once(() =>
    WebAssembly.compile(Uint8Array.from(atob(kernelsBase64), (byte) => byte.charCodeAt(0))),
  ),
  startWorker,
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
  ...files,
  ...localDriver(files, async () =>
    navigatorAccess(
      isSecureContext ? "this browser has no WebGPU" : "WebGPU needs HTTPS or a loopback address",
    ),
  ),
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

export default browserPlatform;
