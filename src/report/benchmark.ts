import { PAPER_GRID } from "../model/setting.ts";
import type { Benchmark } from "../study/benchmark.ts";
import { tableOf } from "./fields.ts";
import type { Report } from "./table.ts";
import { describeBackends, grouped, runFields, SOFTWARE_NOTE } from "./wording.ts";

export function benchmarkReport(result: Benchmark): Report {
  const { checks, passed, software, timings } = result;
  return {
    json: result,
    records: timings.map((run) => ({ ...runFields(run), seconds: run.seconds, passed, software })),
    tables: [
      tableOf("Agreement with the reference back end", checks, [
        ["kernel", (check) => check.kernel, "left"],
        ["difference", (check) => check.difference.toFixed(5)],
        ["tolerance", (check) => String(check.tolerance)],
        ["result", (check) => (check.difference <= check.tolerance ? "passed" : "FAILED"), "left"],
      ]),
      tableOf(`Tables 1 and 2 on a grid of ${grouped(PAPER_GRID)} points`, timings, [
        ["method", (run) => run.method, "left"],
        ["paths", (run) => grouped(run.paths)],
        ["seconds", (run) => run.seconds.toFixed(2)],
        ["paths/s", (run) => grouped(Math.round(run.paths / run.seconds))],
        [
          "million steps/s",
          (run) =>
            run.method === "scan"
              ? grouped(Math.round((run.paths * PAPER_GRID) / run.seconds / 1e6))
              : undefined,
        ],
      ]),
    ],
    notes: [
      `${describeBackends(timings[0])}. Times include start-up and compiling.`,
      ...(software ? [SOFTWARE_NOTE] : []),
    ],
  };
}
