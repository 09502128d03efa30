// All that takes time happens in this worker, so the page never waits for it.
import { expose } from "comlink";
import type { AdapterInfo, GpuProbe } from "../../engine/backends/platform.ts";
import type { Controls, SimulationOptions } from "../../engine/runs/options.ts";
import { type Benchmark, benchmark } from "../../study/benchmark.ts";
import { browserPlatform } from "../platform.ts";
import { liveCriticalValues } from "./critical.ts";
import { forwardControls, type Listener } from "./listener.ts";
import { drawFigure, monitorFile, writeHtml, writeTrace } from "./monitor.ts";
import { previewFile } from "./preview.ts";
import { sketchFile } from "./sketch.ts";
import { studyFile } from "./study.ts";

export interface Machine {
  gpu: GpuProbe;
  /** The fastest first. */
  adapters: AdapterInfo[];
  threads: number;
}

const engine = {
  machine: async (): Promise<Machine> => ({
    gpu: await browserPlatform.probeGpu(),
    adapters: await browserPlatform.listAdapters(),
    threads: browserPlatform.threads,
  }),
  benchmark: (
    options: Omit<SimulationOptions, keyof Controls>,
    listen: Listener<never>,
  ): Promise<Benchmark> => benchmark(browserPlatform, { ...options, ...forwardControls(listen) }),
  liveCriticalValues,
  previewFile,
  sketchFile,
  monitorFile,
  studyFile,
  drawFigure,
  writeHtml,
  writeTrace,
};

export type EngineApi = typeof engine;

expose(engine);
