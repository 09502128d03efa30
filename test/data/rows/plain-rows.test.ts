import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { PlainRows } from "../../../src/data/read/plain-rows.ts";
import { isoDay, range, readAll, trickle } from "../read.ts";

const LAYOUTS = [
  ["date,y,x\n", (at) => `${isoDay(at)}T01:00:00Z,${at}.25,-1e-${at}\n`, { x: ["x"] }],
  ['"","date","y"\r\n', (at) => `"${at + 1}","${isoDay(at)}",0.1234567890123456${at}\r\n`, {}],
  ["g;year;y;note\n", (at) => `${"ab"[at % 2]};${1990 + (at >> 1)}; ${at},5;fine\n`, { by: "g" }],
  [
    "date,f,y,g\n",
    (at) => `${isoDay(at)}T01:00:00+0${at % 2}:30,${at % 3}${at % 2 ? ".0" : ""},${at},"k${at % 2}"\n`,
    { factor: ["g", "f"] },
  ],
  ["y\n", (at) => `${(at * 7) % 5}.5\n`, {}],
  ["id\ty\n", (at) => `${at % 3}\t${at}\n`, { by: "id" }],
  ["t,y\r", (at) => `${at},${at}\r`, { na: [25], literal: true }],
];

test("the fast path gives what the general one does, also on damaged files", async () => {
  const pieces = fc.constantFrom(
    "",
    "\n",
    "\r",
    "\n\n",
    ",",
    ";",
    '"',
    " ",
    "#",
    "-",
    ".",
    "e",
    "9",
    "NA",
    "%",
    "\nTotal,5",
  );
  const edits = fc.array(fc.tuple(fc.double({ min: 0.4, max: 1, noNaN: true }), fc.nat(3), pieces), {
    maxLength: 2,
  });
  const fast = vi.spyOn(PlainRows.prototype, "read");
  const outcome = async (text, size, request) => {
    const { found, ...rest } = await readAll(trickle(text, size), request).catch(({ message }) => ({
      message,
    }));
    return { ...rest, conventions: found?.conventions() };
  };
  const accepted = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...LAYOUTS),
      edits,
      fc.integer({ min: 5, max: 90 }),
      async ([header, row, request], changes, size) => {
        const text = changes.reduce((whole, [place, cut, piece]) => {
          const at = Math.floor(place * whole.length);
          return whole.slice(0, at) + piece + whole.slice(at + cut);
        }, header + range(40, row).join(""));
        fast.mockReset();
        const quick = await outcome(text, size, request);
        if (fast.mock.results.some(({ value }) => value !== null)) accepted.add(header);
        fast.mockReturnValue(null);
        expect(quick).toEqual(await outcome(text, size, request));
      },
    ),
    { seed: 6, numRuns: Number(process.env.RUNS ?? 400) },
  );
  fast.mockRestore();
  expect(accepted.size).toBe(LAYOUTS.length);
});
