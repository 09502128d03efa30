import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { cellOf } from "../support/agreement.ts";
import { lacksGpu } from "../support/backends.ts";
import { cli, cliJson, expectRefusal, scratch } from "../support/cli.ts";
import { isQuick, readReference } from "../support/needs.ts";

const SMALL = "tables --paths 2000 --backend cpu";
const CRITICAL = "critical --functional page --gamma 0.25 --alpha 0.05";

test("tables defaults to a million bridged paths and a fixed seed", async () => {
  const { run, cells } = await cliJson("tables --backend cpu");
  expect(run).toMatchObject({ backend: "cpu", adapter: null, method: "bridge", paths: 1e6, seed: 1 });
  expect(cells).toHaveLength(60);
  for (const { value, interval, paper, difference } of cells) {
    expect(interval[0] < value && value < interval[1]).toBe(true);
    expect(difference).toBe(value - paper);
    expect(Math.abs(difference)).toBeLessThan(0.05);
  }
  expect((await cliJson("tables --backend cpu --method scan --grid 16")).run.paths).toBe(1e5);
});

test("the paper's figures are those printed", async () => {
  const { cells } = await cliJson(SMALL);
  for (const row of readReference("paper-critical-values.csv")) {
    expect(cellOf<{ paper: number }>(cells, row, ["functional", "gamma", "alpha"]).paper).toBe(row.value);
  }
});

test("every format has the values, their errors, the paper's figure and the back end", async () => {
  const { value, standardError, interval, paper } = (await cliJson(SMALL)).cells[37];
  for (const format of ["text", "markdown", "latex"]) {
    const { stdout, stderr } = await cli(`${SMALL} --long --format ${format}`);
    expect(stdout).toMatch(
      new RegExp([value, standardError, ...interval, paper].map((x) => x.toFixed(4)).join(".*")),
    );
    expect(stdout).toContain("Back end: cpu");
    expect(stderr).toBe("");
    if (format === "latex") expect(stdout).toMatch(/^[\n -~]*\\toprule[\n -~]*$/);
  }
  const { data } = Papa.parse((await cli(`${SMALL} --format csv`)).stdout.trim(), {
    header: true,
    dynamicTyping: true,
  });
  expect(data[37]).toMatchObject({
    value,
    standardError,
    lower: interval[0],
    paper,
    backend: "cpu",
    method: "bridge",
  });
});

test("a p-value past what the paths resolve is a bound, beside its closed form", async () => {
  const command =
    "pvalue --functional cusum --gamma 0 --limit --statistic 2.2414,9 --sampling plain --paths 1e4 --backend cpu";
  const [usual, extreme] = (await cliJson(command)).cells;
  expect(usual).toMatchObject({
    bound: null,
    value: expect.closeTo(0.05, 1.7),
    exact: expect.closeTo(0.05, 5),
  });
  expect(extreme).toMatchObject({ bound: "below", value: 3e-4 });
  expect((await cli(command)).stdout).toContain("< 3.00e-4");
});

test("--plot draws a band and a line for each α", async () => {
  const cwd = scratch();
  await cli(`${SMALL} --plot c.svg`, { cwd });
  const svg = readFileSync(join(cwd, "c.svg"), "utf8");
  expect(svg).toMatch(/^<svg [^>]*xmlns=/);
  expect([svg.match(/aria-label="area"/g)?.length, svg.match(/aria-label="line"/g)?.length]).toEqual([
    10, 10,
  ]);
});

test.concurrent.each([
  ["tables --paths 999", /999 paths are too few for --alpha 0.01; use --paths 1000/],
  ["tables --paths 1000.5", /--paths must be a whole number/],
  ["tables --paths many", /--paths needs a number/],
  ["tables --paths 1e20", /--paths must be at most/],
  ["tables --grid 0", /--grid must be at least 1/],
  ["tables --grid 2e8 --method scan", /--grid must be at most 100000000 with --method scan/],
  ["tables --seed -1", /--seed must be at least 0/],
  ["tables --threads 0", /--threads must be at least 1/],
  ["tables --backend cuda", /--backend/],
  ["tables --pahts 5", /unknown option '--pahts'/],
  ["tables --paths 1e4 --precision 0.01", /--paths and --precision/],
  ["tables --precision 0", /--precision must be positive/],
  ["tables --precision 1e-9 --backend cpu", /--precision 1e-9 would take/],
  ["tables --shard 1/2", /--shard needs --checkpoint/],
  ["tables --shard 3/2 --checkpoint x", /part in --shard must be at least 1 and at most 2/],
  ["tables --checkpoint a.svg --plot ./a.svg", /--plot would overwrite the run file/],
  [
    "critical --functional cusum --gamma 0 --alpha 0.9999 --limit",
    /--alpha must be at most 0.995 with --limit/,
  ],
  ["tables --plot c.png", /--plot must name an .svg/],
  ["critical --functional page --gamma 0", /--alpha/],
  ["critical --functional mosum --gamma 0 --alpha 0.05", /--functional must be one of/],
  ["critical --functional page --gamma 0.5 --alpha 0.05", /--gamma must be at least 0 and below 0.5/],
  ["critical --functional page --gamma 0,,0.1 --alpha 0.05", /--gamma needs a number/],
  ["critical --functional page --gamma 0 --alpha 1", /--alpha must lie strictly between/],
  ["critical --functional page --gamma 0.4999 --alpha 0.05 --limit", /too close to 0.5 for --limit/],
  [`${CRITICAL} --grid 100 --limit`, /--grid and --limit are different settings/],
  [`${CRITICAL} --limit --horizon 50`, /--horizon needs --train and contradicts --limit/],
  [`${CRITICAL} --train 50 --horizon-ratio 2`, /--horizon-ratio needs --limit and contradicts --train/],
  [`${CRITICAL} --known-sigma`, /--known-sigma needs --train/],
  [`${CRITICAL} --train 3 --parameters 3`, /--train 3 must exceed --parameters 3/],
  [`${CRITICAL} --limit --method scan`, /--method scan .* contradicts --limit/],
  [`${CRITICAL} --train 50 --method scan`, /--train needs --horizon/],
])("refuses %s", (command, cause) => expectRefusal(command, cause));

describe("choosing a back end", () => {
  const NO_ADAPTER = { VK_ICD_FILENAMES: "/none", VK_DRIVER_FILES: "/none" };
  const NO_DAWN = { NODE_OPTIONS: "--no-addons" };
  const troubles = [
    [NO_DAWN, /Dawn failed to load/],
    ...(process.platform === "linux" ? [[NO_ADAPTER, /no WebGPU adapter/]] : []),
  ] as [Record<string, string>, RegExp][];

  test.skipIf(isQuick).each(troubles)(
    "with %j, auto falls back in one line, and gpu fails with advice",
    async (env, reason) => {
      const fallen = await cli("tables --paths 1.1e6 --threads 1 --grid 1000 --method scan", { env });
      expect([fallen.status, fallen.stderr]).toEqual([
        0,
        expect.stringMatching(/^page-cusum: using the CPU: [^\n]*\n$/),
      ]);
      expect(fallen.stderr).toMatch(reason);
      expect(fallen.stdout).toContain("Back end: cpu");

      const failed = await cli("tables --backend gpu", { env });
      expect([failed.status, failed.stderr]).toEqual([1, expect.stringMatching(/^[^\n]*--backend cpu\n$/)]);
      const { auto, devices } = await cliJson("devices", { env });
      expect([auto, devices[0]]).toMatchObject([
        "cpu",
        { usable: false, status: expect.stringMatching(reason) },
      ]);
    },
  );

  test.skipIf(lacksGpu)("gpu takes any adapter and exits cleanly; auto takes only hardware", async () => {
    const { auto, devices } = await cliJson("devices");
    expect((await cliJson("tables --paths 2000 --backend gpu")).run).toMatchObject({
      backend: "gpu",
      adapter: devices[0].adapter,
    });
    expect(auto).toBe(/llvmpipe|swiftshader/i.test(devices[0].adapter) ? "cpu" : "gpu");
  });

  test.skipIf(lacksGpu || isQuick)("benchmark checks each kernel, then times both methods", async () => {
    const { checks, passed, timings } = await cliJson("benchmark --paths 1000");
    expect([passed, checks.length]).toEqual([true, 3]);
    expect(timings).toMatchObject([{ backend: "gpu", method: "scan", paths: 1000 }, { method: "bridge" }]);
  });
});
