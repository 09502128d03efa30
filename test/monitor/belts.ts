import { readFileSync } from "node:fs";
import Papa from "papaparse";

const text = readFileSync(new URL("../../examples/seatbelts.csv", import.meta.url), "utf8");
const rows = Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

/** Front-seat casualties against the price of petrol and a trend. */
export const BELTS = {
  y: rows.map((row) => row.log_front),
  x: rows.map((row, index) => [row.petrol_price, index + 1]),
  names: ["petrol_price", "trend"],
};

export const BELTS_TRAINING = { ...BELTS, y: BELTS.y.slice(0, 40), x: BELTS.x.slice(0, 40) };

export function pushBelts(monitor, end) {
  for (let row = 40 + monitor.monitored; row < end; row++) monitor.push(BELTS.y[row], BELTS.x[row], row);
  return monitor;
}
