import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import type { GpuProbe, Platform, WorkerHandle } from "../engine/backends/platform.ts";
import { openDawn } from "./dawn.ts";
import { packagePath } from "./package-files.ts";

const PROBE_MILLISECONDS = 30_000;

export const nodePlatform: Platform = {
  threads: availableParallelism(),
  compileKernels: async () => WebAssembly.compile(await readFile(packagePath("dist", "kernels.wasm"))),
  startWorker,
  loadShader: (name) => readFile(packagePath("shaders", `${name}.wgsl`), "utf8"),
  probeGpu,
  openGpu: openDawn,
};

function startWorker(): WorkerHandle {
  // The caller's own flags, such as --input-type or a loader, are not meant for this script.
  const worker = new Worker(packagePath("dist", "worker.js"), { execArgv: [] });
  return {
    endpoint: nodeEndpoint(worker),
    ended: new Promise((resolve) => {
      worker.on("error", (error) => resolve(error.message));
      worker.on("exit", (code) => resolve(`exit code ${code}`));
    }),
    stop: async () => void (await worker.terminate()),
  };
}

function probeGpu(): Promise<GpuProbe> {
  const command = [
    ...process.execArgv.filter((flag) => flag === "--no-addons"),
    packagePath("dist", "gpu-probe.js"),
  ];
  return new Promise((resolve) => {
    execFile(process.execPath, command, { timeout: PROBE_MILLISECONDS }, (error, stdout) => {
      try {
        resolve(JSON.parse(stdout.slice(stdout.lastIndexOf("\n"))));
      } catch {
        const cause = error?.killed
          ? "did not answer"
          : `crashed (${error?.signal ?? `exit code ${error?.code}`})`;
        resolve({ adapter: null, reason: `the GPU driver ${cause}` });
      }
    });
  });
}

export default nodePlatform;
