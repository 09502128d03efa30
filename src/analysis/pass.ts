import { InputError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import type { Observations } from "../data/observations.ts";
import { formatLabel } from "../data/row-index.ts";
import type { Row } from "../data/rows.ts";
import { checkHeld, type Notify } from "../data/source.ts";
import type { NullDistribution } from "../thresholds/null-distribution.ts";
import { adviceFor } from "./advice.ts";
import { digestRow, type Job, responseOf, trainMonitors } from "./job.ts";
import type { JobSettings } from "./request.ts";
import { type DetectorOutcome, labelResult } from "./result.ts";
import { type TrainingPeriod, trainingPeriod } from "./training-period.ts";

export interface PassContext {
  settings: JobSettings;
  observations: Observations;
  /** The null distribution for this many training rows. */
  distribution(train: number): Promise<NullDistribution>;
  /** Takes a row that has a problem, or refuses it. */
  drop(problem: string): void;
  /** Takes each row that is used. */
  keep?: (row: Row) => void;
  onAlarm?: (response: string, alarm: DetectorOutcome) => void;
  notify: Notify;
}

/** One pass over rows in order: gathers the training rows, trains, then monitors the rest. */
export class Pass {
  job: Job | null;
  pastHorizon = 0;
  readonly #context: PassContext;
  readonly #regressors: Float64Array;
  #period: TrainingPeriod | undefined;
  #training: Row[] = [];

  /** @param job one to resume, or null to train first. */
  constructor(context: PassContext, job: Job | null) {
    this.job = job;
    this.#context = context;
    this.#regressors = new Float64Array(context.settings.x.length);
  }

  async take(rows: Row[]): Promise<void> {
    const { settings, observations, drop, notify } = this.#context;
    let next = 0;
    while (this.job === null && next < rows.length) {
      const row = rows[next];
      this.#period ??= trainingPeriod(settings.train, observations.index, row, notify);
      const beyond = this.#period.excludes(row);
      if (!beyond) {
        next++;
        if (row.problem !== null) drop(row.problem);
        else checkHeld("train", this.#training.push(row), row.values.length);
      }
      if (beyond || (row.problem === null && this.#period.isFull(this.#training))) await this.#train();
    }
    if (this.job) this.#monitor(this.job, rows, next);
  }

  /** The job, once the rows have run out. */
  finish(): Job {
    if (this.job) return this.job;
    const { settings, observations } = this.#context;
    const rows = this.#training;
    if (rows.length === 0) throw new InputError("too few rows: none is left to train on");
    const last = formatLabel(observations.index.kind, rows[rows.length - 1].label);
    throw new InputError(
      this.#period?.count
        ? `too few rows: 'train' asks for ${this.#period.count}, and there are only ${rows.length}, up to ${last}`
        : `nothing left to monitor: the rows end at ${last}, within 'train' ${settings.train}`,
    );
  }

  async #train(): Promise<void> {
    const { settings, observations, distribution, keep, notify } = this.#context;
    const { responses, index } = observations;
    const { critical, alpha } = settings;
    const rows = this.#training;
    // A first fit refuses bad data before any time goes into simulating thresholds.
    let monitors = trainMonitors({ settings, responses }, rows, typeof critical === "number" ? critical : 1);
    if (typeof critical !== "number") {
      const simulated = await distribution(rows.length);
      monitors = trainMonitors({ settings, responses }, rows, (detector, residuals) =>
        simulated.critical(detector, residuals, alpha),
      );
    }
    const [first, last] = [rows[0], rows[rows.length - 1]];
    this.job = {
      settings,
      responses,
      labels: index.kind,
      training: { rows: rows.length, from: first.label, to: last.label },
      monitoring: { rows: 0, from: null, to: null },
      seen: { firstKey: first.key, lastKey: last.key, digest: rows.reduce(digestRow, 0) },
      monitors,
    };
    if (keep) rows.forEach(keep);
    this.#training = [];
    adviceFor(this.job).forEach(notify);
  }

  #monitor(job: Job, rows: Row[], start: number): void {
    const { settings, drop, keep, onAlarm, notify } = this.#context;
    const { monitors, monitoring, seen } = job;
    const x = this.#regressors;
    for (let at = start; at < rows.length; at++) {
      const row = rows[at];
      if (monitoring.rows === settings.horizon) {
        if (this.pastHorizon++ > 0) continue;
        const label = formatLabel(job.labels, row.label);
        notify(
          `the horizon of ${counted(monitoring.rows, "row")} is reached; rows from ${label} on are not monitored`,
        );
      } else if (row.problem !== null) {
        drop(row.problem);
      } else {
        for (let i = 0; i < x.length; i++) x[i] = row.values[i];
        for (let response = 0; response < monitors.length; response++) {
          const alarms = monitors[response].push(responseOf(settings, row, response), x, row.label);
          if (alarms.length === 0) continue;
          for (const alarm of alarms) onAlarm?.(job.responses[response], labelResult(job, alarm));
        }
        monitoring.rows++;
        monitoring.from ??= row.label;
        monitoring.to = row.label;
        seen.lastKey = row.key;
        seen.digest = digestRow(seen.digest, row);
        keep?.(row);
      }
    }
  }
}
