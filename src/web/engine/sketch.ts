// One series at the resolution of a screen, read before any model is fitted.
import { type DataRequest, formatLabel, isDated, OutOfOrder, openObservations } from "../../data/index.ts";
import { fileSource } from "./file-source.ts";

/** Beyond this many, neighbours are merged, so that memory does not grow with the file. */
const MAX_POINTS = 2000;

/** One row, or a run of rows, which it describes by its last. */
export interface SketchPoint {
  key: number;
  label: string;
  /** Of the series, up to here. */
  rows: number;
  low: number;
  high: number;
  /** The value of `train` that ends the training here. */
  train: string;
}

export interface Sketch {
  name: string;
  points: SketchPoint[];
}

export type SketchRequest = Omit<DataRequest, "x" | "join">;

type Run = Omit<SketchPoint, "label" | "train"> & { label: string | number };

function joined(earlier: Run, later: Run = earlier): Run {
  return { ...later, low: Math.min(earlier.low, later.low), high: Math.max(earlier.high, later.high) };
}

/** The first response, in the first group. */
export function sketchFile(file: File, join: File | undefined, request: SketchRequest): Promise<Sketch> {
  const read = (sort: boolean): Promise<Sketch> =>
    readSketch(file, { ...request, x: [], join: join && fileSource(join) }, sort);
  return read(false).catch((error) => (error instanceof OutOfOrder ? read(true) : Promise.reject(error)));
}

async function readSketch(file: File, request: DataRequest, sort: boolean): Promise<Sketch> {
  // The analysis reads the file too, and gives the notices.
  const quiet = (): void => {};
  const context = { sort, notify: quiet, onUndated: quiet, onGroupError: quiet };
  const { rows: batches, index, responses } = await openObservations(fileSource(file), request, context);
  let runs: Run[] = [];
  let [rows, runLength] = [0, 1];
  let group: string | null | undefined;
  for await (const batch of batches) {
    for (const row of batch) {
      if (group === undefined) group = row.group;
      const [y] = row.values;
      if (row.group !== group || !Number.isFinite(y)) continue;
      const run = { key: row.key, label: row.label, rows: rows + 1, low: y, high: y };
      if (rows++ % runLength > 0) {
        runs[runs.length - 1] = joined(runs[runs.length - 1], run);
        continue;
      }
      if (runs.length === MAX_POINTS) {
        runs = runs.flatMap((each, place, all) => (place % 2 === 0 ? [joined(each, all[place + 1])] : []));
        runLength *= 2;
      }
      runs.push(run);
    }
  }

  const labelled = runs.map((run) => ({ ...run, label: formatLabel(index.kind, run.label) }));
  const areTimed = labelled.some(({ label }) => label.includes(":"));
  const limitAt = ({ label, rows }: (typeof labelled)[number]): string => {
    if (!isDated(index.kind)) return String(rows);
    // A bare year could be a number of rows, and a bare date is its whole day.
    if (index.kind === "year") return `${label}-12`;
    return areTimed && !label.includes(":") ? `${label} 00:00:00` : label;
  };
  return {
    name: typeof group === "string" ? `${responses[0]} in ${group}` : responses[0],
    points: labelled.map((point) => ({ ...point, train: limitAt(point) })),
  };
}
