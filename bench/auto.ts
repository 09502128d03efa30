// Alarms of `monitor FILE` with no flags, its choices included: npx tsx bench/auto.ts [SERIES] [PART OF A NAME]
import { monitorTable } from "../dist/index.js";
import { normals } from "../src/random/streams.ts";

type Draw = () => number;
/** Gives the function from a row's number to its value. */
type Process = (normal: Draw, rows: number) => (row: number) => number;

const series = Number(process.argv[2] ?? 1000);
const only = process.argv[3] ?? "";

function ar(phi: number, innovation: Draw): Draw {
  let value = 0;
  const next = (): number => {
    value = phi * value + innovation();
    return value;
  };
  for (let row = 0; row < 100; row++) next();
  return next;
}

const t3 =
  (normal: Draw): Draw =>
  () =>
    normal() / Math.sqrt((normal() ** 2 + normal() ** 2 + normal() ** 2) / 3);
const season = (row: number): number => Math.sin((Math.PI * row) / 6) + (row % 12 === 11 ? 1 : 0);
const plus = (signal: (row: number) => number, noise: Draw) => (row: number) => 100 + signal(row) + noise();
const times = (rate: number, size: number, noise: Draw) => (row: number) =>
  100 * Math.exp(rate * row + 0.1 * season(row) + size * noise());
const flat = (): number => 0;

const PROCESSES: Record<string, Process> = {
  Gaussian: (z) => plus(flat, z),
  "AR(0.6)": (z) => plus(flat, ar(0.6, z)),
  "AR(0.9)": (z) => plus(flat, ar(0.9, z)),
  t3: (z) => plus(flat, t3(z)),
  exponential: (z) => plus(flat, () => (z() ** 2 + z() ** 2) / 2),
  trend: (z) => plus((row) => 0.05 * row, z),
  "trend, AR(0.6)": (z) => plus((row) => 0.05 * row, ar(0.6, z)),
  "trend, t3": (z) => plus((row) => 0.05 * row, t3(z)),
  season: (z) => plus((row) => 2 * season(row), z),
  "season, trend, AR(0.3)": (z) => plus((row) => 2 * season(row) + 0.05 * row, ar(0.3, z)),
  "1 % growth, season": (z) => times(0.01, 0.05, z),
  "1 % growth, season, AR(0.6)": (z) => times(0.01, 0.05, ar(0.6, z)),
  "0.5 % growth, season": (z) => times(0.005, 0.05, z),
  "faint growth (0.2 %)": (z) => times(0.002, 0.05, z),
  "faint trend": (z) => plus((row) => 0.005 * row, z),
  "random walk": (z) => plus(flat, ar(1, z)),
  "a real step of 1 sd": (z, rows) => plus((row) => Number(row >= rows / 2), z),
  "two real steps of 3 sd": (z, rows) => plus((row) => 3 * Math.min(Math.floor(row / (0.35 * rows)), 2), z),
  "a real climb of 15 sd": (z, rows) => plus((row) => 30 * Math.max(row / rows - 0.5, 0), z),
  "a real step of 2 sd": (z, rows) => plus((row) => 2 * Number(row >= rows / 2), z),
};

const month = (row: number): string =>
  `${1950 + Math.floor(row / 12)}-${String(1 + (row % 12)).padStart(2, "0")}`;

async function alarmRates(make: Process, rows: number): Promise<string> {
  let [alarms, unquestioned] = [0, 0];
  for (let path = 0; path < series; path++) {
    const draws = normals({ seed: 1, path, stream: 0 });
    const valueAt = make(() => draws.next().value, rows);
    const table = Array.from({ length: rows }, (_, row) => ({ month: month(row), y: valueAt(row) }));
    const {
      series: [result],
      auto,
    } = await monitorTable(table);
    if (result.error !== undefined) throw new Error(result.error);
    if (result.results[0].stop === null) continue;
    alarms++;
    if (auto?.alternative === undefined) unquestioned++;
  }
  return [alarms, unquestioned].map((count) => ((100 * count) / series).toFixed(1)).join(" | ");
}

const LENGTHS = [480, 100];
console.log(
  `| Data | ${LENGTHS.map((rows) => `${rows} rows | without the warning`).join(" | ")} |\n| --- |${" ---: |".repeat(4)}`,
);
for (const [name, make] of Object.entries(PROCESSES).filter(([name]) => name.includes(only))) {
  const rates: string[] = [];
  for (const rows of LENGTHS) rates.push(await alarmRates(make, rows));
  console.log(`| ${name} | ${rates.join(" | ")} |`);
}
