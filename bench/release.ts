import { join } from "node:path";
import { tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import { fastest, type Measurement } from "./measure.ts";
import { GPU_NAME, probe, runCommand, THREADS } from "./runs.ts";
import { REGRESSION, withScratchFile, writeRegression } from "./samples.ts";
import { figure } from "./tables.ts";

type Job = [name: string, words: string[], repeats: number];

function listJobs(file: string): Job[] {
  const backends = [["cpu", "cpu"], ...(probe.adapter === null ? [] : [["gpu", GPU_NAME]])];
  const cell = "--functional page --gamma 0.25 --alpha 0.05 --train 150 --horizon 900";
  return [
    ...["tables --method scan", "tables --paths 1e7"].flatMap((command) =>
      backends.map(
        ([backend, name]): Job => [
          `${command}, ${name}`,
          `${command} --backend ${backend} --threads ${THREADS}`.split(" "),
          3,
        ],
      ),
    ),
    ["critical, one cell, --train 150 --horizon 900", `critical ${cell} --threads ${THREADS}`.split(" "), 7],
    ["monitor, a million rows", ["monitor", file, ...REGRESSION.flags], 5],
  ];
}

/** Against the built clone that BASELINE names, such as one of an earlier release. */
export async function benchRelease(): Promise<Table[]> {
  const { BASELINE } = process.env;
  if (!BASELINE) throw new Error("set BASELINE to the folder of a built clone to compare with");
  const rows = withScratchFile((file) => {
    writeRegression(file, 1e6);
    return listJobs(file).map(([name, words, repeats]): [string, Measurement, Measurement] => {
      const [before, now] = fastest(repeats, [
        () => runCommand(words, { script: join(BASELINE, "dist", "cli.js") }),
        () => runCommand(words),
      ]);
      return [name, before, now];
    });
  });
  return [
    tableOf("Against the baseline", rows, [
      ["job", ([name]) => name, "left"],
      ["speed-up", ([, before, now]) => figure(before.seconds / now.seconds)],
      ["peak memory ÷ its", ([, before, now]) => figure(now.peakMegabytes / before.peakMegabytes)],
    ]),
  ];
}
