// What a release must hold: nothing is slower than in the last one, and each claim about speed is true.
import { join } from "node:path";
import { packagePath } from "../src/node/package-files.ts";
import { tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import { BASELINE_NAME, baselineCommand } from "./baseline.ts";
import { fastest, type Measurement } from "./measure.ts";
import { GPU_NAME, probe, runCommand, THREADS } from "./runs.ts";
import { normals, REGRESSION, timeStamp, withScratchFolder, writeLines, writeRegression } from "./samples.ts";
import { figure } from "./tables.ts";

/** A word that ends in .csv names one of the files of `writeFiles`. */
const NILE = "monitor NILE --y flow --train 25";
const MILLION = `monitor million.csv ${REGRESSION.flags.join(" ")}`;
const CELL = "critical --functional page --gamma 0.25";
const ON_CPU = `--backend cpu --threads ${THREADS}`;
const ROBUST_STUDY = `study --train 250 --robust --detector page ${ON_CPU}`;

/** Two runs of one program differ by up to this factor. */
const NO_SLOWER = 0.9;

/** Name, command, the least speed-up, and how many runs to take the fastest of. */
const AGAINST_BASELINE: [string, string, number, number][] = [
  ["A finite-sample threshold", `${CELL} --alpha 0.05 --train 150 --horizon 900`, 1.4, 5],
  ["The Nile", NILE, 1.4, 5],
  ["The Nile, --critical 2.4", `${NILE} --critical 2.4`, 1.4, 3],
  [
    "40 groups, each with its own training length",
    "monitor staggered.csv --y y --by id --train 1970-01-01T01:30 --robust",
    3,
    1,
  ],
  ["Tables by scan, cpu", `tables --method scan --paths 2e4 ${ON_CPU}`, NO_SLOWER, 2],
  ["Tables by bridge, cpu", `tables --paths 1e7 ${ON_CPU}`, NO_SLOWER, 2],
  [`Tables by scan, ${GPU_NAME}`, "tables --method scan --paths 1e4 --backend gpu", NO_SLOWER, 2],
  [`Tables by bridge, ${GPU_NAME}`, "tables --paths 2e6 --backend gpu", NO_SLOWER, 2],
  ["The paper's study, cpu", `study --paper ${ON_CPU}`, NO_SLOWER, 2],
  ["A million rows", MILLION, NO_SLOWER, 3],
  ["A million rows, --robust", `${MILLION} --robust`, NO_SLOWER, 2],
  ["2,000 groups of 500 rows", "monitor panel.csv --y y --by id --train 100", NO_SLOWER, 2],
];

/** The baseline would take minutes for as many replications, so its time is worked out from its rate on fewer. */
const STUDIES = {
  designs: ["--regressors trend,harmonic --error-ar 0.5", "--regressors gaussian,walk --error-garch 0.1,0.8"],
  replications: { now: 400_000, baseline: 10_000 },
  speedUp: 25,
};

/** Name, command, the command to compare with, the largest ratio of their times, and how many runs. */
const AGAINST_EACH_OTHER: [string, string, string, number, number][] = [
  ["α = 10⁻⁹, against 0.05", `${CELL} --alpha 1e-9 --limit`, `${CELL} --alpha 0.05 --limit`, 2.5, 3],
  ["A million rows: multiscale, against page", `${MILLION} --detector multiscale`, MILLION, 1.3, 3],
  ["The Nile: multiscale, against page", `${NILE} --detector multiscale`, NILE, 2, 3],
  [
    "--y all: 10,000 columns, against 1,000",
    "monitor 10000.csv --y all --train 30",
    "monitor 1000.csv --y all --train 30",
    10,
    1,
  ],
];

const LIKE_THE_NILE = { command: "study --like NILE --y flow --train 25", seconds: 2 };

function writeFiles(folder: string): void {
  const normal = normals();
  const write = (name: string, header: string, count: number, line: (index: number) => string): void =>
    writeLines(join(folder, name), header, count, line);
  const row = (minute: number, group: number): string =>
    `${timeStamp(minute)},g${group},${normal().toFixed(6)}`;
  writeRegression(join(folder, "million.csv"), 1e6);
  write("panel.csv", "time,id,y", 1e6, (line) => row(Math.floor(line / 2000), line % 2000));
  write("staggered.csv", "time,id,y", 40 * 150, (line) => {
    const group = Math.floor(line / 150);
    return row(group + (line % 150), group);
  });
  for (const length of [1000, 10_000]) {
    const cells = (cell: (column: number) => string): string =>
      Array.from({ length }, (_, n) => cell(n)).join();
    write(
      `${length}.csv`,
      `time,${cells((n) => `y${n}`)}`,
      60,
      (line) => `${timeStamp(line)},${cells(() => normal().toFixed(3))}`,
    );
  }
}

interface Claim {
  name: string;
  now: Measurement;
  other: Pick<Measurement, "seconds" | "peakMegabytes">;
  /** A speed-up, or else a ratio of times. */
  limit: number;
}

function verdict(holds: boolean): string {
  if (!holds) process.exitCode = 1;
  return holds ? "yes" : "NO";
}

/** Whole processes, which take turns. It takes under three minutes, and sets the exit status if a claim fails. */
export async function benchRelease(): Promise<Table[]> {
  const script = baselineCommand();
  return withScratchFolder((folder) => {
    writeFiles(folder);
    const wordsOf = (command: string): string[] =>
      command.split(" ").map((word) => {
        if (word === "NILE") return packagePath("examples", "nile.csv");
        return word.endsWith(".csv") ? join(folder, word) : word;
      });
    const today = (command: string) => (): Measurement => runCommand(wordsOf(command));
    const before = (command: string) => (): Measurement => runCommand(wordsOf(command), { script });

    const jobs = AGAINST_BASELINE.filter(
      ([, command]) => probe.adapter !== null || !command.endsWith("gpu"),
    ).map(([name, command, limit, repeats]): Claim => {
      const [now, other] = fastest(repeats, [today(command), before(command)]);
      return { name, now, other, limit };
    });
    const studies = STUDIES.designs.map((design): Claim => {
      const { now, baseline } = STUDIES.replications;
      const few = before(`${ROBUST_STUDY} ${design} --paths ${baseline} --format json`)();
      return {
        name: `study --robust ${design}`,
        now: today(`${ROBUST_STUDY} ${design} --paths ${now}`)(),
        other: { ...few, seconds: (JSON.parse(few.stdout).run.seconds * now) / baseline },
        limit: STUDIES.speedUp,
      };
    });
    const pairs = AGAINST_EACH_OTHER.map(([name, command, rival, limit, repeats]): Claim => {
      const [now, other] = fastest(repeats, [today(command), today(rival)]);
      return { name, now, other, limit };
    });
    const [like] = fastest(2, [today(LIKE_THE_NILE.command)]);
    pairs.push({
      name: "study --like on the Nile, against 1 s",
      now: like,
      other: { ...like, seconds: 1 },
      limit: LIKE_THE_NILE.seconds,
    });

    const speedUp = ({ now, other }: Claim): number => other.seconds / now.seconds;
    return [
      tableOf(
        `Against ${BASELINE_NAME}`,
        [...jobs, ...studies],
        [
          ["job", ({ name }) => name, "left"],
          ["seconds", ({ now }) => figure(now.seconds)],
          ["its seconds", ({ other }) => figure(other.seconds)],
          ["peak memory ÷ its", ({ now, other }) => figure(now.peakMegabytes / other.peakMegabytes)],
          ["speed-up", (claim) => figure(speedUp(claim))],
          ["at least", ({ limit }) => figure(limit)],
          ["holds", (claim) => verdict(speedUp(claim) >= claim.limit)],
        ],
      ),
      tableOf("One job against another", pairs, [
        ["job", ({ name }) => name, "left"],
        ["seconds", ({ now }) => figure(now.seconds)],
        ["the other's", ({ other }) => figure(other.seconds)],
        ["ratio", (claim) => figure(1 / speedUp(claim))],
        ["at most", ({ limit }) => figure(limit)],
        ["holds", (claim) => verdict(1 / speedUp(claim) <= claim.limit)],
      ]),
    ];
  });
}
