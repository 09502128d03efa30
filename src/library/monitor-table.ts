// The library's shell around an analysis. It is apart from api.ts so that only its users load the readers.
import { analyse } from "../analysis/analyse.ts";
import { TRACE_HEADER } from "../analysis/results/trace-file.ts";
import { checkChoice } from "../base/checks.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { Controls } from "../engine/runs/options.ts";
import {
  type NullDesign,
  type NullDistribution,
  simulateNullDistribution,
} from "../thresholds/null-distribution.ts";
import { openTableData, type TableData } from "./in-memory.ts";
import { buildRequest, type MonitorTableOptions, type MonitorTableResult } from "./table-options.ts";

/** A program that loops over tables asks for the same few designs, and a design always gives the same numbers. */
const recent = new Map<string, NullDistribution>();
const MAX_RECENT = 8;

async function recallOrSimulate(
  platform: Platform,
  design: NullDesign,
  controls: Controls,
): Promise<NullDistribution> {
  const key = JSON.stringify(design);
  const distribution = recent.get(key) ?? (await simulateNullDistribution(platform, design, controls));
  recent.set(key, distribution);
  if (recent.size > MAX_RECENT) recent.delete([...recent.keys()][0]);
  return distribution;
}

export async function analyseTable(
  platform: Platform,
  data: TableData,
  options: MonitorTableOptions,
): Promise<MonitorTableResult> {
  const request = buildRequest(options);
  const { state, plot, signal, onProgress, onAlarm, onNotice = () => {} } = options;
  if (plot) checkChoice("plot", plot, ["svg", "html"]);
  const { source, isTyped } = openTableData("the table", data);
  let trace = "";
  const onTrace = (text: string): void => {
    trace = text === TRACE_HEADER ? text : trace + text;
  };

  // Ends a simulation that runs beside the reading, should that fail.
  const done = new AbortController();
  const abort = (): void => done.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", abort);
  try {
    const analysis = await analyse(
      source,
      { literal: isTyped, ...request },
      {
        simulateNullDistribution: (design) =>
          recallOrSimulate(platform, design, { signal: done.signal, onProgress, onNotice }),
        keepRows: Boolean(plot),
        state: state === undefined ? undefined : { name: "'state'", text: state },
        onTrace: options.trace ? onTrace : undefined,
        stop: signal,
        live: { onNotice, onAlarm: (series, alarm) => onAlarm?.({ ...series, ...alarm }) },
      },
    );
    signal?.throwIfAborted();
    const { result, notices } = analysis;
    if (!source.live) for (const notice of notices) onNotice(notice);
    return {
      ...result,
      notices,
      ...(state !== undefined && { state: analysis.save() }),
      ...(plot && {
        plot: (await import("../report/monitor/plot.ts")).plotText(analysis, plot, source.name),
      }),
      ...(options.trace && { trace }),
    };
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
    done.abort();
  }
}
