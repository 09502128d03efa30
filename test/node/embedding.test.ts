// The built library inside other programs. Each must exit by itself, with status 0, and print only its own output.

import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { criticalValues } from "../../src/index.ts";
import { packagePath } from "../../src/node/package-files.ts";
import { lacksGpu } from "../support/backends.ts";
import { scratch } from "../support/cli.ts";
import { isWindows, lacksCommand } from "../support/needs.ts";

const LIBRARY = packagePath("dist", "index.js");
const REQUEST = { functional: "page", gamma: 0.25, alpha: 0.05, train: 30, paths: 3000 } as const;
const expected = (await criticalValues({ ...REQUEST, backend: "cpu" })).cells[0].value;

/** A program in which `value(backend)` simulates the request. */
function program(body: string, from = pathToFileURL(LIBRARY).href) {
  return `import * as library from ${JSON.stringify(from)};
    const request = ${JSON.stringify(REQUEST)};
    const value = async (backend, more) => (await library.criticalValues({ ...request, backend, ...more })).cells[0].value;
    (async () => console.log(JSON.stringify(await (async () => { ${body} })())))();`;
}

async function output(command: string, ...args: string[]) {
  const { stdout, stderr } = await promisify(execFile)(command, args, { timeout: 150_000 });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

function saved(text: string) {
  const path = join(scratch(), "main.mjs");
  writeFileSync(path, text);
  return path;
}

describe.skipIf(lacksGpu)("on a GPU", () => {
  test("the host never loads Dawn or blocks, and two calls start one process", async () => {
    const body = `
      Atomics.wait = () => { throw new Error("blocked"); };
      let children = 0;
      (await import("node:diagnostics_channel")).subscribe("child_process", () => children++);
      const values = [await value("gpu"), await value("gpu")];
      return { values, children, dawn: process.report.getReport().sharedObjects.some((file) => /dawn/.test(file)) };`;
    const close = expect.closeTo(expected, 3);
    expect(await output(process.execPath, saved(program(body)))).toEqual({
      values: [close, close],
      children: 1,
      dawn: false,
    });
  });

  test("a worker thread can be ended in mid-run", async () => {
    const endless = program(`
      const { parentPort } = await import("node:worker_threads");
      await value("gpu", { paths: 1e12, onProgress: () => parentPort.postMessage(0) });`);
    const body = `
      const worker = new (await import("node:worker_threads")).Worker(${JSON.stringify(saved(endless))});
      await new Promise((resolve) => worker.once("message", resolve));
      await worker.terminate();
      return value("gpu");`;
    expect(await output(process.execPath, saved(program(body)))).toBeCloseTo(expected, 3);
  });
});

describe.each(["esm", "cjs"] as const)("a server-side %s bundle, away from the package,", (format) => {
  async function bundled(body: string) {
    const folder = scratch();
    const outfile = join(folder, format === "esm" ? "server.mjs" : "server.cjs");
    const stdin = { contents: program(body, LIBRARY), resolveDir: folder };
    await build({ stdin, outfile, format, bundle: true, platform: "node", logLevel: "silent" });
    return { folder, outfile };
  }

  test("runs on the CPU, and says what the GPU needs", async () => {
    const { outfile } = await bundled(`return [await value("cpu"), await value("gpu").catch(String)];`);
    expect(await output(process.execPath, outfile)).toEqual([
      expected,
      expect.stringMatching(/npm install webgpu/),
    ]);
  });

  test.skipIf(lacksGpu || isWindows)("runs on the GPU with webgpu installed beside it", async () => {
    const { folder, outfile } = await bundled(`return value("gpu");`);
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(packagePath("node_modules", "webgpu"), join(folder, "node_modules", "webgpu"));
    expect(await output(process.execPath, outfile)).toBeCloseTo(expected, 3);
  });
});

test.skipIf(lacksCommand("bun") || lacksGpu)("under Bun, the CPU and the GPU both work", async () => {
  const body = `return [await value("cpu"), await value("gpu"), await value("gpu")];`;
  const close = expect.closeTo(expected, 3);
  expect(await output("bun", saved(program(body)))).toEqual([expected, close, close]);
});

describe.skipIf(lacksCommand("deno"))("under Deno", () => {
  const deno = (body: string) =>
    output("deno", "run", "--quiet", "--no-config", "--allow-all", "--unstable-webgpu", saved(program(body)));

  test("the CPU's threads give the same result", async () => {
    expect(await deno(`return [await value("cpu"), await value("cpu")];`)).toEqual([expected, expected]);
  });

  // Deno has wgpu and naga where Node has Dawn and Tint. Each job passes the check against the CPU first.
  test.skipIf(lacksGpu)("every kernel runs on this second WebGPU, and agrees with the CPU", async () => {
    const body = `
      const all = { functional: ["page", "page-one-sided", "cusum", "cusum-one-sided", "range"], gamma: [0, 0.45], alpha: 0.1 };
      const design = { train: 40, changeAt: 20, horizon: 200, change: [0, 0.5], errors: "t", df: 5, lags: 3, alpha: 0.1 };
      const on = async (backend) => [
        await library.criticalValues({ ...all, backend, paths: 3000, train: 30 }),
        await library.criticalValues({ ...all, backend, paths: 3000, method: "scan", grid: 2000 }),
        await library.study({ ...design, backend, paths: 500 }),
      ];
      return [await on("gpu"), await on("cpu")];`;
    const [gpu, cpu] = await deno(body);
    for (const [n, { run, cells }] of gpu.entries()) {
      expect(run.backend).toBe("gpu");
      const figure = (cell: { value?: number; rejectionRate?: number }) =>
        (cell.value ?? cell.rejectionRate) as number;
      expect(cells.map(figure)).toEqual(cpu[n].cells.map((cell: object) => expect.closeTo(figure(cell), 2)));
    }
  });
});
