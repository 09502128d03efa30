import { analyse } from "../../analysis/analyse.ts";
import type { AnalysisRequest } from "../../analysis/request.ts";
import { InputError } from "../../base/errors.ts";
import { writeAtomically } from "../../node/files.ts";
import { nodePlatform } from "../../node/platform.ts";
import { fileSource } from "../../node/sources.ts";
import { monitorReport } from "../../report/monitor.ts";
import type { Format } from "../../report/report.ts";
import { simulateNullDistribution } from "../../thresholds/null-distribution.ts";
import { withProgress } from "../progress.ts";
import { EXIT, print, warn } from "../terminal.ts";
import { liveOutput } from "./live.ts";
import { checkPlotName, checkWritable, readState, writePlot } from "./outputs.ts";

interface MonitorFlags extends Omit<AnalysisRequest, "join"> {
  join?: string;
  format: Format;
  plot?: string;
  state?: string;
  failOnAlarm?: boolean;
}

export async function runMonitor(file: string, flags: MonitorFlags): Promise<void> {
  const { format, plot, state, join } = flags;
  if (file === "-" && join === "-") throw new InputError("only one of the two files can be standard input");
  if (flags.append && state === undefined) throw new InputError("--append needs --state");
  if (state !== undefined) checkWritable("--state", state, [file, join]);
  if (plot !== undefined) {
    checkPlotName(plot);
    checkWritable("--plot", plot, [file, join, state]);
  }

  const reading = new AbortController();
  const source = fileSource(file, reading.signal);
  const request = {
    ...flags,
    join: join === undefined ? undefined : fileSource(join, reading.signal),
  };
  const analysis = await analyse(source, request, {
    simulateNullDistribution: (design) =>
      withProgress((controls) => simulateNullDistribution(nodePlatform, design, controls)),
    keepRows: plot !== undefined,
    state: state === undefined ? undefined : { name: state, text: readState(state) },
    live: source.live ? liveOutput(format, state, reading.signal) : undefined,
  }).finally(() => reading.abort());

  if (!source.live) for (const notice of analysis.notices) warn(notice);
  // Saved first: a reader that closes the pipe early ends the process.
  if (state !== undefined) writeAtomically(state, analysis.save());
  if (plot !== undefined) await writePlot(plot, analysis, source.name);
  const alarmed = analysis.result.series.some(({ results }) => results.some(({ stop }) => stop !== null));
  if (flags.failOnAlarm && alarmed) process.exitCode = EXIT.alarm;
  print(monitorReport(analysis.result), format);
}
