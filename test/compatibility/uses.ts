// What users of each release may have typed. `record.ts` asks that release for its answers, and the tests ask today's.
import { projectPath } from "../support/needs.ts";
import { useLibrary as program100 } from "./program-1.0.0.ts";
import { useLibrary as program110 } from "./program-1.1.0.ts";

export const ROOT = projectPath();

export const COMMANDS = "tables critical pvalue study monitor merge slurm devices benchmark serve".split(" ");

const NILE = "monitor examples/nile.csv --y flow";
const BELTS = "monitor examples/seatbelts.csv --y log_front --x petrol_price";
const SEATS = "monitor examples/casualties.csv --y casualties --by seat --transform log --from 1976";
const PAGE = "--functional page --gamma 0.25";
const FEW = "--paths 2000 --backend cpu";

/** A job that a release begins with the flags `begin`, and today's command continues with `goOn`. */
const job = (name: string, use: string, begin: string, goOn = "") => ({
  name,
  begin: `${use} ${begin}`,
  goOn: `${use} ${goOn}`.trim(),
});
const state = (name: string, use: string, to: string) =>
  job(`${name}-state`, `${use} --state FILE`, `--to ${to}`);
const run = (name: string, use: string, paths: number) =>
  job(`${name}-run`, `${use} --backend cpu --checkpoint FILE`, `--paths ${paths}`, `--paths ${2 * paths}`);

/**
 * `json` is run with `--format json` and `csv` with `--format csv`; the CPU back end gives the same bits on every
 * machine. Of `failures`, only the exit statuses are promised. `stored` leaves a file in the place of FILE.
 */
export const USES = {
  "1.0.0": {
    program: program100,
    json: [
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
    ],
    csv: [
      `critical ${PAGE} --alpha 0.05 ${FEW}`,
      `pvalue ${PAGE} --statistic 2 ${FEW}`,
      `study --train 40 --horizon 100 --change-at 5 --change 1,0 --detector page --residuals plain ${FEW}`,
      `${NILE} --train 25`,
    ],
    failures: [
      `critical ${PAGE} --alpha 2`,
      `${NILE} --train 500`,
      "monitor no-such-file.csv --y flow --train 25",
    ],
    stored: [],
  },
  "1.1.0": {
    program: program110,
    json: [
      `critical --functional page,range --gamma 0.25 --alpha 0.02,0.05 --train 60 --parameters 4 ${FEW}`,
      `pvalue ${PAGE} --statistic 1.5,3 --train 40 --horizon 80 ${FEW}`,
      "study --train 40 --horizon 60 --robust --regressors trend,gaussian --error-ar 0.3 --critical asymptotic --paths 200 --backend cpu",
      "study --train 48 --horizon 60 --change-at 10 --spread-change 3 --regressors season --period 4 --residuals absolute --outliers 0.05,4 --diagnostics --paths 200 --backend cpu",
      `${NILE} --train 20 --restart --detector page,range --critical 2.4`,
      `${NILE} --train 25 --trend --ar 1 --clip 2 --critical 2.2`,
      `${NILE} --train 25 --robust --fail-on-alarm`,
      `${BELTS} --train 72 --harmonics 2 --residuals plain,absolute,slopes --variance cosine --critical 2.5 --segments`,
      "monitor examples/seatbelts.csv --y log_front,log_rear --subtract petrol_price --transform diff --season 12 --train 1981-12 --fit fixed",
      `${SEATS} --season --train 1981-12 --joint --groups 5`,
      "monitor examples/casualties.csv --y casualties --where seat=front --where seat=rear --duplicates sum --join examples/seatbelts.csv --x season_sin --train 60 --critical 3",
    ],
    csv: [
      `${SEATS} --season --train 1981-12 --restart --critical 2.5`,
      "study --train 40 --horizon 60 --fit recursive --critical asymptotic --paths 200 --backend cpu",
    ],
    failures: [`${NILE} --train 25 --by river`, `${NILE} --train 25 --append`, "study --train 40 --clip 0"],
    stored: [
      state("groups", `${SEATS} --season --x petrol_price --train 1981-12 --joint`, "1982-06"),
      state("terms", `${BELTS} --trend --harmonics 1 --ar 2 --train 60 --residuals plain,squared`, "1982-03"),
      state("restart", `${NILE} --train 20 --restart --detector page,range`, "1915"),
      state("group-restart", `${SEATS} --train 24 --restart --critical 1.8`, "1981-06"),
      state("robust", `${BELTS} --season --train 72 --robust --residuals plain,absolute,slopes`, "1982-09"),
      state("undated", `${NILE} --train 25 --index none --variance bartlett --critical calibrated`, "28"),
      run("limit", `critical ${PAGE} --alpha 0.01,0.05 --limit`, 2000),
      run(
        "finite",
        `critical --functional page,range --gamma 0.25 --alpha 0.05 --train 30 --parameters 2`,
        2000,
      ),
      run("scan", `pvalue ${PAGE} --statistic 2 --method scan --grid 300`, 2000),
      run("study", "study --train 40 --horizon 100 --change-at 10 --change 1,0", 500),
      run(
        "monitor-study",
        "study --train 40 --horizon 60 --robust --regressors trend --error-garch 0.1,0.8 --diagnostics",
        100,
      ),
    ],
  },
};

/** A use's words, with `file` in the place of FILE. */
export function wordsOf(use: string, file: string) {
  return use.split(" ").map((word) => (word === "FILE" ? file : word));
}

/** A command's flags as its help lists them, each with whether it takes a value. */
export function flagsIn(help: string) {
  const lines = help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( <)?/gm);
  return Object.fromEntries(Array.from(lines, ([, flag, value]) => [flag, value ? "value" : "switch"]));
}

/** JSON with what depends on the machine reduced to its type. */
export function timeless(json: string) {
  return JSON.parse(json, (key, value) => (key === "seconds" ? typeof value : value));
}
