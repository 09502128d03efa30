import { resolve } from "node:path";
import { tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import { measure } from "./measure.ts";
import { withScratchFile } from "./samples.ts";

const CALLS = 12;
const STARTS = 5;

/** Each prints the seconds of its calls. */
const R = `x <- read.csv("examples/nile.csv"); library(pagecusum)
for (i in 1:${CALLS}) cat(system.time(suppressWarnings(monitor(flow ~ 1, x, train = 25)), FALSE)[[3]], "")`;
const PYTHON = `import time, pandas, page_cusum
x = pandas.read_csv("examples/nile.csv")
for _ in range(${CALLS}):
    began = time.perf_counter(); page_cusum.monitor(x, y="flow", train=25); print(time.perf_counter() - began)`;

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

/** Needs R with jsonlite and processx, and pandas for the Python that PYTHON names. */
export async function benchClients(): Promise<Table[]> {
  const rows = withScratchFile((file) => {
    const library = resolve(file, "..");
    measure("R", ["CMD", "INSTALL", `--library=${library}`, "clients/r"]);
    const env = { PAGE_CUSUM: resolve("dist/cli.js"), R_LIBS: library, PYTHONPATH: "clients/python" };
    const clients = [
      ["R", "Rscript", "-e", R.replace("\n", "; ")],
      ["Python", process.env.PYTHON ?? "python3", "-Bc", PYTHON],
    ];
    return clients.map(([name, command, ...words]) => {
      const runs = Array.from({ length: STARTS }, () =>
        measure(command, words, { env }).stdout.trim().split(/\s+/).map(Number),
      );
      const [first, second] = [0, 1].map((call) => median(runs.map((seconds) => seconds[call])));
      return { name, first, second, later: median(runs.flatMap((seconds) => seconds.slice(2))) };
    });
  });
  const milliseconds = (seconds: number): string => (1000 * seconds).toFixed(0);
  return [
    tableOf("Calls of monitor on the Nile, in ms", rows, [
      ["client", ({ name }) => name, "left"],
      ["first", ({ first }) => milliseconds(first)],
      ["second", ({ second }) => milliseconds(second)],
      ["later", ({ later }) => milliseconds(later)],
      ["second ÷ first", ({ first, second }) => (second / first).toFixed(2)],
    ]),
  ];
}
