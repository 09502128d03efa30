import { seal } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import type { ReadingConventions } from "../data/observations.ts";
import type { IndexKind } from "../data/row-index.ts";
import type { Row } from "../data/rows.ts";
import type { Label } from "../model/cumulative-sum.ts";
import { Monitor } from "../monitor/monitor.ts";
import type { Sample } from "../monitor/regression.ts";
import type { MonitorOptions } from "../monitor/training.ts";
import type { JobSettings } from "./request.ts";

export interface Span {
  rows: number;
  from: Label | null;
  to: Label | null;
}

/** Enough of the rows seen to recognise them when they come again. */
export interface Seen {
  firstKey: number;
  lastKey: number;
  digest: number;
}

/** A monitor for each response, and how far they have come. */
export interface Job {
  settings: JobSettings;
  responses: string[];
  labels: IndexKind;
  training: Span;
  monitoring: Span;
  seen: Seen;
  monitors: Monitor[];
}

export const JOB_FORMAT = { format: "page-cusum monitor job", version: 1 };

export function saveJob(job: Job, habits: ReadingConventions): string {
  const monitors = job.monitors.map((monitor) => JSON.parse(monitor.save()));
  return `${seal(JOB_FORMAT, { ...job, habits, monitors })}\n`;
}

const bits = new DataView(new ArrayBuffer(8));

/** Folds a row's values into a 32-bit digest. It is there to notice revised data, not to resist forgery. */
export function digestRow(digest: number, { values }: Row): number {
  let mixed = digest;
  for (const value of values) {
    // Adding zero makes −0.00 the same as 0.00.
    bits.setFloat64(0, value + 0);
    for (let offset = 0; offset < 8; offset += 4) {
      mixed = Math.imul(mixed ^ bits.getInt32(offset), 0x9e3779b1) + 1;
      mixed ^= mixed >>> 15;
    }
  }
  return mixed;
}

export function responseOf({ x, subtract }: JobSettings, { values }: Row, response: number): number {
  return values[x.length + response] - (subtract === null ? 0 : values[values.length - 1]);
}

export function sampleOf(settings: JobSettings, rows: Row[], response: number): Sample & { y: number[] } {
  return {
    y: rows.map((row) => responseOf(settings, row, response)),
    x: rows.map(({ values }) => values.slice(0, settings.x.length)),
    names: settings.x,
  };
}

export function trainMonitors(
  { settings, responses }: Pick<Job, "settings" | "responses">,
  rows: Row[],
  critical: MonitorOptions["critical"],
): Monitor[] {
  return responses.map((name, response) => {
    try {
      return Monitor.train(sampleOf(settings, rows, response), { ...settings, critical });
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`cannot monitor "${name}": ${error.message}`)
        : error;
    }
  });
}
