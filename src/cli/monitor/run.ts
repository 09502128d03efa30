import { analyse } from "../../analysis/analyse.ts";
import type { Analysis } from "../../analysis/contract/host.ts";
import type { OpenRequest } from "../../analysis/contract/request.ts";
import { isMonitored } from "../../analysis/contract/result-types.ts";
import { InputError } from "../../base/errors.ts";
import type { Source } from "../../data/index.ts";
import type { FileLock } from "../../node/lock.ts";
import { fileSource } from "../../node/sources.ts";
import { monitorReport } from "../../report/monitor/report.ts";
import { diagnosticNotes } from "../../report/monitor/warnings.ts";
import type { Format } from "../../report/report.ts";
import { Interrupted } from "../progress.ts";
import { EXIT, outputClosed, print, receiver, warn } from "../terminal.ts";
import { explicitCommand } from "./explicit.ts";
import { liveOutput } from "./live.ts";
import { checkPlotName, checkWritable, readState, writePlot } from "./outputs.ts";
import { thresholdsFor } from "./thresholds.ts";
import { TraceOutput } from "./trace-output.ts";

interface MonitorFlags extends Omit<OpenRequest, "join"> {
  join?: string;
  format: Format;
  long?: boolean;
  plot?: string;
  trace?: string;
  state?: string;
  failOnAlarm?: boolean;
}

function checkFiles(file: string, { join, plot, trace, state, append, holdBack }: MonitorFlags): void {
  if (file === "-" && join === "-") throw new InputError("only one of the two files can be standard input");
  if (append && state === undefined) throw new InputError("--append needs --state");
  if (holdBack !== undefined && state === undefined) throw new InputError("--hold-back needs --state");
  if (state !== undefined) checkWritable("--state", state, [file, join]);
  if (trace === "-") throw new InputError("--trace needs a file: standard output takes the result");
  if (trace !== undefined) checkWritable("--trace", trace, [file, join, state]);
  if (plot === undefined) return;
  checkPlotName(plot);
  checkWritable("--plot", plot, [file, join, state, trace]);
}

/** Aborts on SIGINT or SIGTERM, and when nobody reads the output any more. A second signal ends the process. */
function stopSignal(done: AbortSignal): AbortSignal {
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new Interrupted("interrupted"));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  done.addEventListener("abort", () => process.off("SIGINT", interrupt).off("SIGTERM", interrupt));
  outputClosed.addEventListener("abort", () => stop.abort(), { signal: done });
  return stop.signal;
}

export async function runMonitor(file: string, flags: MonitorFlags): Promise<void> {
  checkFiles(file, flags);
  const lock =
    flags.state === undefined
      ? undefined
      : await (await import("../../node/lock.ts")).lockFile("--state", flags.state, { onNotice: warn });
  const done = new AbortController();
  try {
    const source = fileSource(file, done.signal);
    const stop = stopSignal(done.signal);
    // A stream that is stopped still gets its result, and so only a file's simulation ends with it.
    if (!source.live) stop.addEventListener("abort", () => done.abort(stop.reason));
    const analysis = await analyseAndSave(source, flags, lock, { stop, done: done.signal });
    done.abort();
    if (stop.reason instanceof Interrupted) process.exitCode = EXIT.interrupted;
    else if (flags.failOnAlarm && analysis.raisedAlarm) process.exitCode = EXIT.alarm;
    await report(analysis, source, file, flags);
  } finally {
    done.abort();
    lock?.release();
  }
}

async function analyseAndSave(
  source: Source,
  flags: MonitorFlags,
  lock: FileLock | undefined,
  { stop, done }: Record<"stop" | "done", AbortSignal>,
): Promise<Analysis> {
  const state = flags.state === undefined ? undefined : { name: flags.state, text: readState(flags.state) };
  const trace =
    flags.trace === undefined
      ? undefined
      : new TraceOutput(flags.trace, { isResumed: typeof state?.text === "string", isLive: source.live });
  const writeState = (text: string): void => {
    lock?.write(text);
    trace?.commit();
  };
  const join = flags.join === undefined ? undefined : fileSource(flags.join, done);
  try {
    const analysis = await analyse(
      source,
      { ...flags, join },
      {
        simulateNullDistribution: (design) => thresholdsFor(design, done),
        // A job that goes on may lack its earlier rows, which only --plot insists on.
        keepRows: flags.plot !== undefined || (receiver.rows !== undefined && !state?.text),
        state,
        onTrace: trace?.write,
        stop,
        live: source.live ? liveOutput(flags.format, lock && writeState, { stop, done }) : undefined,
      },
    );
    if (lock) writeState(analysis.save());
    trace?.close(true);
    return analysis;
  } catch (error) {
    trace?.close(source.live && !lock);
    if (!(stop.reason instanceof Interrupted)) throw error;
    if (error !== stop.reason && error instanceof InputError) warn(error.message);
    throw new Interrupted(
      `interrupted before there was a result${lock && !source.live ? "; nothing is saved" : ""}`,
    );
  }
}

async function report(analysis: Analysis, source: Source, file: string, flags: MonitorFlags): Promise<void> {
  const { format, plot, state, long } = flags;
  const { result, notices } = analysis;
  if (!source.live) for (const notice of notices) warn(notice);
  if (result.series.some((series) => !isMonitored(series) && series.pending)) {
    warn(
      state === undefined
        ? "interrupted during training; nothing is saved without --state"
        : `the training rows so far are saved in ${state}`,
    );
  }
  // The other formats have them as notes. A stream has told them already.
  if ((format === "json" || format === "csv") && !source.live) diagnosticNotes(result).forEach(warn);
  if (plot !== undefined) await writePlot(plot, analysis, source.name);
  receiver.rows?.(analysis);
  const chosen = result.auto?.options;
  const sameResult =
    chosen &&
    (receiver.sameResult?.(chosen) ??
      `The same result comes from: ${explicitCommand(file, { ...flags, ...chosen })}`);
  // A CSV has no place for them.
  if (format === "csv" && sameResult) [...(result.auto?.reasons ?? []), sameResult].forEach(warn);
  print(monitorReport(result, { timelines: analysis.timelines(), long, sameResult }), format);
}
