/** What a kind of regressor is made from. */
export interface RegressorInput {
  /** One standard normal for each row. It is drawn when first asked for. */
  normals(): Float64Array;
  rows: number;
  train: number;
  period: number;
  garch: readonly [omega: number, alpha: number, beta: number];
  startVolatility: number;
}

function byRow({ rows }: RegressorInput, value: (row: number) => number): Float64Array {
  const column = new Float64Array(rows);
  for (let row = 0; row < rows; row++) column[row] = value(row);
  return column;
}

/** Fremdt's section 4.1. The recursion takes z², not the squared observation. */
function garch({ normals, garch: [omega, alpha, beta], startVolatility }: RegressorInput): Float64Array {
  let volatility = startVolatility;
  return normals().map((z) => {
    const x = 1 + Math.sqrt(volatility) * z;
    volatility = omega + alpha * z ** 2 + beta * volatility;
    return x;
  });
}

function walk({ normals }: RegressorInput): Float64Array {
  const steps = normals();
  for (let row = 1; row < steps.length; row++) steps[row] += steps[row - 1];
  return steps;
}

/** Each kind's columns, and their number. One that is not `random` is the same in every replication. */
export const REGRESSOR_PROCESSES = {
  garch: { random: true, width: () => 1, columns: (input) => [garch(input)] },
  gaussian: { random: true, width: () => 1, columns: ({ normals }) => [normals()] },
  walk: { random: true, width: () => 1, columns: (input) => [walk(input)] },
  trend: {
    random: false,
    width: () => 1,
    columns: (input) => [byRow(input, (row) => (row + 1) / input.train)],
  },
  season: {
    random: false,
    width: (period) => period - 1,
    columns: (input) =>
      Array.from({ length: input.period - 1 }, (_, index) =>
        byRow(input, (row) => Number(row % input.period === index + 1)),
      ),
  },
  harmonic: {
    random: false,
    width: () => 2,
    columns: (input) =>
      [Math.sin, Math.cos].map((wave) => byRow(input, (row) => wave((2 * Math.PI * row) / input.period))),
  },
} satisfies Record<
  string,
  { random: boolean; width(period: number): number; columns(input: RegressorInput): Float64Array[] }
>;

export type Regressor = keyof typeof REGRESSOR_PROCESSES;
export const REGRESSORS = Object.keys(REGRESSOR_PROCESSES) as readonly Regressor[];

/** The p of the regression: the intercept and every column. */
export function countParameters(process: {
  regressors: Regressor[];
  period: number;
  given?: number[][];
  ar?: number;
}): number {
  const { regressors, period, given, ar = 0 } = process;
  const made = regressors.reduce((total, kind) => total + REGRESSOR_PROCESSES[kind].width(period), 0);
  return 1 + made + (given?.[0].length ?? 0) + ar;
}
