import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { Session, USAGE } from "../src/engine/backends/gpu/session.ts";
import { openDawn } from "../src/node/gpu/dawn.ts";
import { nodePlatform } from "../src/node/platform.ts";

const SECONDS = 1.5;

// Calls of `fillWords` as the scan makes them: 60 generator calls on each of four lanes.
const WASM_LOOP = `
  const { parentPort, workerData: { module, seconds } } = require("node:worker_threads");
  const { fillWords, heapBase, memory } = new WebAssembly.Instance(module).exports;
  memory.grow(1);
  const rate = (length) => {
    let calls = 0;
    for (const end = performance.now() + 1000 * length; performance.now() < end; calls += 240_000) {
      for (let round = 0; round < 1000; round++) fillWords((heapBase.value + 63) & ~63, round, 60);
    }
    return calls / length;
  };
  rate(0.3);
  parentPort.postMessage(rate(seconds));`;

/** Threefry calls a second on the cpu back end's threads. */
export async function wasmCallsPerSecond(threads: number): Promise<number> {
  const workerData = { module: await nodePlatform.compileKernels(), seconds: SECONDS };
  const rates = await Promise.all(
    Array.from({ length: threads }, () =>
      once(new Worker(WASM_LOOP, { eval: true, workerData, execArgv: [] }), "message"),
    ),
  );
  return rates.reduce((total, [rate]) => total + rate, 0);
}

/** Threefry calls a second on the default adapter. */
export async function wgslCallsPerSecond(): Promise<number> {
  const session = await Session.open(nodePlatform, await openDawn());
  const { device } = session;
  const [threads, calls] = [session.software ? 2 ** 14 : 2 ** 19, 4096];
  const kernel = readFileSync(new URL("generator.wgsl", import.meta.url), "utf8");
  const module = device.createShaderModule({
    code: `const CALLS = ${calls}u;\n${await nodePlatform.loadShader("threefry")}${kernel}`,
  });
  const pipeline = device.createComputePipeline({ layout: "auto", compute: { module } });
  const buffer = device.createBuffer({ size: 4 * (threads + 2), usage: USAGE.STORAGE });
  const bindings = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: [{ binding: 0, resource: { buffer } }],
  });
  const dispatch = (): Promise<undefined> => {
    session.dispatch(pipeline, bindings, threads / 64);
    return session.wait(device.queue.onSubmittedWorkDone());
  };

  await dispatch();
  const began = performance.now();
  let dispatches = 0;
  for (; performance.now() - began < 1000 * SECONDS; dispatches += 4)
    await Promise.all([0, 1, 2, 3].map(dispatch));
  const rate = (1000 * dispatches * threads * calls) / (performance.now() - began);
  await session.close();
  return rate;
}
