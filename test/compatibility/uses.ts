// What users of 1.0.0 may have typed. `record.ts` asks that release for its answers, and the tests ask today's.
import { projectPath } from "../support/needs.ts";

export const ROOT = projectPath();

export const COMMANDS = "tables critical pvalue study monitor merge slurm devices benchmark serve".split(" ");

const NILE = "monitor examples/nile.csv --y flow";
const BELTS = "monitor examples/seatbelts.csv --y log_front --x petrol_price";
const PAGE = "--functional page --gamma 0.25";
const FEW = "--paths 2000 --backend cpu";

/** Each is run with `--format json`. The CPU back end gives the same bits on every machine. */
export const JSON_USES = [
  `tables ${FEW}`,
  `critical --functional page-one-sided,page,cusum-one-sided,cusum,range --gamma 0,0.4 --alpha 0.05 --method scan --grid 500 ${FEW}`,
  `critical ${PAGE} --alpha 0.1,0.9 --limit --horizon-ratio 2 --seed 7 ${FEW}`,
  `critical ${PAGE} --alpha 0.05 --train 30 --horizon 90 --parameters 3 --threads 1 ${FEW}`,
  `critical ${PAGE} --alpha 0.05 --train 30 --known-sigma --paths 500 --backend reference`,
  `pvalue --functional cusum --gamma 0 --statistic 0.1,2,9 --limit ${FEW}`,
  `study --train 40 --alpha 0.05,0.1 ${FEW}`,
  `study --train 50 --horizon 200 --change-at 20 --change 0.5,0.2 --detector page,range --errors t --df 5 ${FEW}`,
  `study --train 40 --detector cusum --residuals plain --errors ar1 --phi 0.3 --lags 3 --garch 0.4,0.1,0.2 --error-variance 2 --critical calibrated ${FEW}`,
  `${NILE} --train 25 --segments --fail-on-alarm`,
  `${NILE} --train 1895 --from 1876 --to 1960 --detector all --gamma 0 --critical 3`,
  `${NILE} --train 25 --horizon 25 --critical calibrated --alpha 0.01 --index none`,
  `${BELTS} --train 72 --residuals plain,squared --variance bartlett`,
];

/** Scripts read CSV too. */
export const CSV_USES = [
  `critical ${PAGE} --alpha 0.05 ${FEW}`,
  `pvalue ${PAGE} --statistic 2 ${FEW}`,
  `study --train 40 --horizon 100 --change-at 5 --change 1,0 --detector page --residuals plain ${FEW}`,
  `${NILE} --train 25`,
];

/** Only their exit statuses are promised. */
export const FAILING_USES = [
  `critical ${PAGE} --alpha 2`,
  `${NILE} --train 500`,
  "monitor no-such-file.csv --y flow --train 25",
];

/** A command's flags as its help lists them, each with whether it takes a value. */
export function flagsIn(help: string) {
  const lines = help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( <)?/gm);
  return Object.fromEntries(Array.from(lines, ([, flag, value]) => [flag, value ? "value" : "switch"]));
}

/** JSON with what depends on the machine reduced to its type. */
export function timeless(json: string) {
  return JSON.parse(json, (key, value) => (key === "seconds" ? typeof value : value));
}
