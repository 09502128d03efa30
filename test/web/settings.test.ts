import fc from "fast-check";
import { expect, test } from "vitest";
import { checkRequest } from "../../src/analysis/contract/request.ts";
import { CRITICAL_FIELDS } from "../../src/web/critical/fields.ts";
import { MONITOR_FIELDS } from "../../src/web/monitor/fields.ts";
import { withRemedy } from "../../src/web/monitor/remedy.ts";
import { formatAddress, parseAddress } from "../../src/web/settings/address.ts";
import { defaultOf, matchingCommand, parseOptions } from "../../src/web/settings/fields.ts";
import { locateProblem } from "../../src/web/settings/problem.ts";
import { cli } from "../support/cli.ts";

const optionsAt = (search) => parseOptions(CRITICAL_FIELDS, parseAddress(search).settings);

test("any text survives the address", () => {
  const names = fc.constantFrom("y", "x", "train", "no-plot");
  fc.assert(
    fc.property(fc.dictionary(names, fc.string({ unit: "grapheme-ascii" })), fc.boolean(), (values, run) => {
      const address = { view: "monitor", settings: new Map(Object.entries(values)), run };
      expect(parseAddress(formatAddress(address))).toEqual(address);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("parameters are read as the flags are", () => {
  expect(optionsAt("?gamma=0&gamma=.25,0.4&train=1e2&known-sigma")).toMatchObject({
    gamma: [0, 0.25, 0.4],
    train: 100,
    knownSigma: true,
  });
});

test("γ is left out where a boundary or a multiscale functional takes its place", () => {
  expect(optionsAt("?limit")).toHaveProperty("gamma");
  expect(optionsAt("?boundary=1%2Bx")).not.toHaveProperty("gamma");
  expect(optionsAt("?functional=multiscale&train=50")).not.toHaveProperty("gamma");
});

test("a value of where may hold a comma, and season needs no number", () => {
  const { settings } = parseAddress("?y=a&train=9&season&where=land=Korea,+Rep.&where=b=1");
  expect(parseOptions(MONITOR_FIELDS, settings)).toMatchObject({
    season: true,
    where: ["land=Korea, Rep.", "b=1"],
  });
  expect(matchingCommand([], MONITOR_FIELDS, settings)).toMatch(
    /--season --where 'land=Korea, Rep.' --where '?b=1'?$/,
  );
});

test.each([
  "",
  "robust",
  "trend",
  "season=4&fit=fixed",
  "lags=3",
  "cosines=6",
  "detector=multiscale",
  "robust&fit=fixed&variance=plain",
])("the defaults shown for ?%s are those that the core takes", (search) => {
  const { settings } = parseAddress(`?y=a&train=50&${search}`);
  const taken = checkRequest(parseOptions(MONITOR_FIELDS, settings));
  for (const field of MONITOR_FIELDS.filter(({ name }) =>
    ["fit", "variance", "critical", "gamma", "alpha"].includes(name),
  )) {
    expect(settings.get(field.name) ?? defaultOf(field, settings)).toBe(String(taken[field.name]));
  }
});

test("a remedy sets flags and takes them away", () => {
  const { settings } = parseAddress("?lags=2&residuals=squared&fit=fixed");
  expect([...withRemedy(settings, { variance: "cosine", lags: null })].join(" ")).toBe(
    "residuals,squared fit,fixed variance,cosine",
  );
  const remedy = { robust: true, residuals: ["plain", "absolute"] };
  expect(Object.fromEntries(withRemedy(settings, remedy))).toEqual({
    robust: "",
    residuals: "plain,absolute",
  });
});

test.each([
  ["?paths=", `'paths' needs a number, not ""`],
  ["?seed=1&seed=2", `'seed' needs a number, not "1,2"`],
  ["?alpha=0.05,", `'alpha' needs a number, not ""`],
  ["?limit=false", "'limit' takes no value"],
  ["?__proto__=1", 'unknown setting, "__proto__"'],
])("%s is refused", (search, cause) => {
  expect(() => optionsAt(search)).toThrow(cause);
});

test.each([
  ["'horizonRatio' needs 'limit'", "horizon-ratio"],
  ["10 paths are too few for 'alpha' 0.01; use 'paths: 1000' or more", "paths"],
  [`see 'alpha': nothing is called "'paths'" or --paths here`, "alpha"],
  ["a.csv, line 3 is spoilt; 'paths' would not help", "file"],
  ["data.csv is empty", "join"],
  ["the scale is zero", "file"],
])("%s belongs beside %s", (message, field) => {
  const names = CRITICAL_FIELDS.map(({ name }) => name);
  expect(locateProblem(message, names, { file: "a.csv", join: "data.csv" }).field).toBe(field);
});

test.each([
  ["critical", CRITICAL_FIELDS, ["checkpoint", "shard", "same-as", "draw-sigma"]],
  ["monitor", MONITOR_FIELDS, ["join", "state", "append", "hold-back", "fail-on-alarm", "trace"]],
])("the page has a field for each flag of %s, but for those about files", async (command, fields, others) => {
  const flags = [...(await cli([command, "--help"])).stdout.matchAll(/^ {2}--([a-z-]+)/gm)].map(
    ([, name]) => name,
  );
  const offered = fields.filter((field) => !field.pageOnly).map((field) => field.name);
  expect([...offered, ...others, "format", "plot"].sort()).toEqual(flags.sort());
});
