import type { AnalysisHost } from "../contract/host.ts";
import type { Context, PassPlan } from "../panel/context.ts";
import type { Panel } from "../panel/panel.ts";
import type { Series, SeriesListener } from "../panel/series.ts";
import { adviseOnCount, adviseOnThreshold, liveDiagnostics } from "./advice.ts";
import { checkAnyLeft } from "./failures.ts";
import { TRACE_HEADER, TraceText } from "./trace-file.ts";

/** What the host hears while the rows go by: advice, the trace, and from a stream its alarms and chances to save. */
export class Progress {
  readonly listener: SeriesListener;
  readonly #context: Context;
  readonly #host: AnalysisHost;
  readonly #live: AnalysisHost["live"];
  readonly #trace: TraceText | undefined;
  readonly #tellDiagnostics: ((series: Series) => void) | undefined;
  readonly #save: () => string;
  #isBusy = false;
  #hasAdvised = false;

  constructor({ source, host }: PassPlan, context: Context, save: () => string) {
    this.#context = context;
    this.#host = host;
    this.#save = save;
    this.#live = source.live ? host.live : undefined;
    this.#trace = host.onTrace && new TraceText(context.index.kind);
    this.#tellDiagnostics = this.#live && liveDiagnostics(this.#live.onNotice);
    this.listener = {
      onTrained: (series, rows) => this.#advise(series, rows),
      onMonitored: this.#trace?.add,
      onAlarm:
        this.#live && ((series, alarm) => this.#live?.onAlarm(series, alarm, context.settings.transform)),
    };
    host.onTrace?.(TRACE_HEADER);
  }

  beginBatch(): void {
    this.#isBusy = true;
  }

  /** @throws InputError if no series is left to monitor. */
  endBatch(panel: Panel): void {
    if (this.#trace) this.#host.onTrace?.(this.#trace.drain());
    // A panel may yet gain groups, and has too many to look at after each batch.
    if (this.#context.settings.by === null) {
      const { groups } = panel;
      checkAnyLeft(this.#context, groups);
      if (this.#tellDiagnostics) for (const { series } of groups) series.forEach(this.#tellDiagnostics);
    }
    this.#isBusy = false;
    this.#live?.onRows?.(() => (this.#isBusy ? null : this.#save()));
  }

  #advise(series: Series, rows: number): void {
    const { settings, responses, thresholds, notices } = this.#context;
    this.#tellDiagnostics?.(series);
    if (this.#hasAdvised) return;
    const onCount = settings.by === null && adviseOnCount(responses.length, thresholds.jointSeries);
    const onThreshold = adviseOnThreshold(settings, rows);
    for (const advice of [onCount, onThreshold]) if (advice) notices.add(advice);
    this.#hasAdvised = onThreshold !== null;
  }
}
