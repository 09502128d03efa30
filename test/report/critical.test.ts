import { expect, test } from "vitest";
import { cli, cliJson } from "../support/cli.ts";

const TABLES = "tables --paths 2000 --backend cpu";

test("tables prints the paper's layout on a screen, with every value in its place", async () => {
  const [{ cells }, { stdout }] = [await cliJson(TABLES), await cli(TABLES)];
  expect(stdout.split("\n").length).toBeLessThan(32);
  const rows = stdout.match(/^0\.\d\d .*/gm)?.map((line) => line.split(/ +/)) ?? [];
  expect(rows.flatMap(([gamma, ...values]) => values.map((value) => [Number(gamma), value]))).toEqual(
    cells.map(({ gamma, value }) => [gamma, value.toFixed(4)]),
  );
  const largest = Math.max(...cells.map(({ difference }) => Math.abs(difference)));
  expect(stdout).toContain(`by at most ${largest.toFixed(4)}`);
});
