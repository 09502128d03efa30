import { expect, test } from "vitest";
import * as library from "../../src/index.ts";
import { cliJson } from "../support/cli.ts";

const REQUEST = { functional: "page", gamma: 0.25, alpha: 0.05, backend: "cpu" } as const;

test("the public names are these, and stay", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "InputError Monitor criticalValues devices exactCriticalValue exactPValue monitorTable monitorThresholds pValues paperTables study",
  );
});

test("the library gives what the command prints, and reports its progress", async () => {
  const reports: library.Progress[] = [];
  const { cells } = await library.criticalValues({
    ...REQUEST,
    paths: 5e4,
    onProgress: (each) => reports.push(each),
  });
  expect(cells).toEqual(
    (await cliJson("critical --functional page --gamma 0.25 --alpha 0.05 --paths 5e4 --backend cpu")).cells,
  );
  expect(reports.length).toBeGreaterThan(1);
  expect(reports.every((report, n) => report.done > (reports[n - 1]?.done ?? 0))).toBe(true);
  expect(reports.at(-1)).toMatchObject({ done: 5e4, total: 5e4, secondsLeft: 0 });
});

test.each(["cpu", "reference"] as const)(
  "a signal stops a run on %s, before or after it starts",
  async (backend) => {
    const endless = { ...REQUEST, backend, paths: 1e12 };
    await expect(library.criticalValues({ ...endless, signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: "AbortError",
    });
    const controller = new AbortController();
    const options = { ...endless, signal: controller.signal, onProgress: () => controller.abort() };
    await expect(library.criticalValues(options)).rejects.toMatchObject({ name: "AbortError" });
  },
);

test("a cell does not depend on what else was asked for, or in which order", async () => {
  const alone = await library.criticalValues({ ...REQUEST, paths: 5000 });
  const among = await library.criticalValues({
    ...REQUEST,
    functional: ["range", "page", "cusum"],
    gamma: [0.4, 0.25],
    paths: 5000,
  });
  expect(among.cells[3]).toEqual(alone.cells[0]);
});

test("bad options reject with an InputError", async () => {
  await expect(library.criticalValues({ ...REQUEST, gamma: Number.NaN })).rejects.toThrow(library.InputError);
  await expect(library.pValues({ ...REQUEST, statistic: [] })).rejects.toThrow(
    /'statistic' needs at least one/,
  );
});
