import { expect, test } from "vitest";
import { seal, unseal } from "../../src/base/envelope.ts";

const format = "thing";
const migrations = {
  1: ({ inches }) => ({ centimetres: inches.length * 2.5 }),
  2: (state) => ({ ...state, unit: "cm" }),
};
const today = { format, version: 3, migrations };

test("a stored file passes through every later migration, in order", () => {
  const open = (version, state) => unseal(seal({ format, version }, state), today, "f");
  expect(open(1, { inches: { length: 2 } })).toEqual({ centimetres: 5, unit: "cm" });
  expect(open(2, { centimetres: 7 })).toEqual({ centimetres: 7, unit: "cm" });
  expect(open(3, { centimetres: 7 })).toEqual({ centimetres: 7 });
});

test.each([
  [4, {}, /f has version 4; this page-cusum reads only up to 3/],
  [0, {}, /f is damaged/],
  [1.5, {}, /f is damaged/],
  [1, { other: 1 }, /f is damaged: its contents are not those of version 1/],
])("version %s holding %j is refused", (version, state, cause) => {
  expect(() => unseal(seal({ format, version }, state), today, "f")).toThrow(cause);
});

test("the checksum is of the stored contents, not the migrated ones", () => {
  const text = seal({ format, version: 2 }, { centimetres: 7 }).replace(":7", ":8");
  expect(() => unseal(text, today, "f")).toThrow(/checksum/);
});
