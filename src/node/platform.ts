import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { clearTimeout, setTimeout } from "node:timers";
import { Worker } from "node:worker_threads";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { ThreadPool } from "../engine/backends/cpu/pool.ts";
import { localDriver, navigatorAccess } from "../engine/backends/gpu/driver.ts";
import { once } from "../engine/backends/memo.ts";
import type { Platform, ShaderFiles, WorkerHandle } from "../engine/backends/platform.ts";
import { childDriver } from "./gpu/client.ts";
import { embedded, packagePath } from "./package-files.ts";

const files: ShaderFiles = {
  loadShader: async (name) =>
    embedded()?.shaders[name] ?? readFile(packagePath("shaders", `${name}.wgsl`), "utf8"),
};

/** Deno has a WebGPU of its own. */
const driver =
  "Deno" in globalThis
    ? localDriver(files, async () =>
        navigatorAccess("Deno's WebGPU is off", "Run Deno with --unstable-webgpu"),
      )
    : childDriver(files, startGpuProcess);

export const nodePlatform: Platform = {
  threads: availableParallelism(),
  compileKernels: once(compileKernels),
  startWorker,
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
  ...files,
  ...driver,
};

async function compileKernels(): Promise<WebAssembly.Module> {
  const copy = embedded()?.kernelsBase64;
  // Node 20 can deadlock if `WebAssembly.compile` is all that is pending. Functions compile on first use, so this is quick.
  return new WebAssembly.Module(
    copy ? Buffer.from(copy, "base64") : await readFile(packagePath("dist", "kernels.wasm")),
  );
}

const startedEarly: Worker[] = [];

/** Takes threads that already run `worker.cjs` into the pool. */
export function adoptWorkers(workers: Worker[]): void {
  startedEarly.push(...workers);
  if (workers.length > 0) ThreadPool.of(nodePlatform).prepare(workers.length);
}

function startWorker(): WorkerHandle {
  const copy = embedded()?.threadScript;
  const script = copy
    ? new URL(`data:text/javascript,${encodeURIComponent(copy)}`)
    : packagePath("dist", "worker.cjs");
  // The caller's own flags, such as --input-type or a loader, are not meant for this script.
  const worker = startedEarly.shift() ?? new Worker(script, { execArgv: [] });
  return {
    endpoint: nodeEndpoint(worker),
    ended: new Promise((resolve) => {
      worker.on("error", (error) => resolve(error.message));
      worker.on("exit", (code) => resolve(`exit code ${code}`));
    }),
    stop: async () => void (await worker.terminate()),
    keepAlive: (on) => (on ? worker.ref() : worker.unref()),
  };
}

export function startGpuProcess(): ChildProcess {
  const copy = embedded()?.gpuScript;
  const script = copy ? ["--input-type=module", "-"] : [packagePath("dist", "gpu-process.js")];
  const flags = ["--expose-gc", ...process.execArgv.filter((flag) => flag === "--no-addons")];
  const output = process.env.PAGE_CUSUM_GPU_LOG ? 2 : "ignore";
  // A script on standard input looks for the webgpu package from its working folder upward.
  const home = dirname(process.argv[1] ?? ".");
  const child = spawn(process.execPath, [...flags, ...script], {
    cwd: copy && existsSync(home) ? home : undefined,
    // Under Electron, `execPath` would otherwise start the application again. The child opens no
    // connection, and reading certificates would double its start-up.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1", NODE_EXTRA_CA_CERTS: undefined },
    stdio: [copy ? "pipe" : "ignore", output, output, "ipc"],
    serialization: "advanced",
    windowsHide: true,
  });
  child.stdin?.on("error", () => {}).end(copy);
  return child;
}

export default nodePlatform;
