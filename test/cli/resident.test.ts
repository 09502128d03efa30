import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { argumentWording, marked } from "../../src/cli/resident/wording.ts";
import { cliJson, scratch, start } from "../support/cli.ts";

const { options } = createProgram().commands.find((command) => command.name() === "monitor");

test.each([
  [`try ${marked("critical", "calibrated")} now`, 'try `critical = "calibrated"` now'],
  [
    `${marked("residuals", "plain,absolute")} --robust`,
    '`residuals = c("plain", "absolute"), robust = TRUE`',
  ],
  [`give ${marked("from", "2020-01-02 03:00")}.`, 'give `from = "2020-01-02 03:00"`.'],
  [`${marked("na", "-99")} or --date-order`, "`na = -99` or `date_order`"],
  ["--train takes --season 12, no more", "`train` takes `season = 12`, no more"],
  ['no column "--trend" for --y', 'no column "--trend" for `y`'],
])("%s is worded for R", (message, expected) => {
  expect(argumentWording("r", options)(message)).toBe(expected);
});

test("Python has its own spelling", () => {
  const message = `${marked("from", "1899")} ${marked("season", "time,weekday")} --trend`;
  expect(argumentWording("python", options)(message)).toBe(
    '`from_=1899, season=["time", "weekday"], trend=True`',
  );
});

test("a flag without its optional value is a switch only among other flags", () => {
  const reword = argumentWording("r", options);
  expect(reword(`with ${marked("train", "30")} --season --trend`)).toBe(
    "with `train = 30, season = TRUE, trend = TRUE`",
  );
  expect(reword("with --trend --season")).toBe("with `trend = TRUE, season = TRUE`");
  expect(reword("--season needs dates")).toBe("`season` needs dates");
});

function resident() {
  const { child, done } = start("resident r");
  const replies = createInterface({ input: child.stdout });
  const ask = async (line: string) => {
    child.stdin.write(`${JSON.stringify({ words: line.split(" "), folder: process.cwd() })}\n`);
    return JSON.parse((await once(replies, "line"))[0]);
  };
  return { child, done, ask };
}

test("a request that names a file is answered from that file as it is now", async () => {
  const { child, done, ask } = resident();
  const file = join(scratch(), "run.json");
  const line = "critical --functional=page --gamma=0 --alpha=0.05 --paths=1000";
  await ask(`${line} --checkpoint=${file}`);
  expect((await ask(`${line} --same-as=${file}`)).error).toBeUndefined();
  rmSync(file);
  expect((await ask(`${line} --same-as=${file}`)).error).toMatchObject({ isInputError: true });
  child.stdin.end();
  await done;
});

test("one process answers a failure and then the command's own result, and ends with its input", async () => {
  const { child, done, ask } = resident();
  const line = "monitor examples/nile.csv --train=25";
  expect((await ask(`${line} --alpha=2`)).error).toMatchObject({ isInputError: true });
  expect((await ask(`${line} --transform=root`)).error.message).toMatch(
    /^`transform` cannot be "root"; .*"log"/,
  );
  expect((await ask(`${line} --tarin=3`)).error.message).toMatch(/^unknown argument `tarin`/);
  expect((await ask(`${line} --format=json`)).json).toEqual(await cliJson(line));
  child.stdin.end();
  expect((await done).status).toBe(0);
});
