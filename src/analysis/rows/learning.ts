// What a group's first training rows show of when its rows come.
import { findCadence, type RowIndex } from "../../data/index.ts";
import { type HeldRows, haveSameTimes, timesOf } from "./held-rows.ts";
import { onTimetable, type Scales } from "./scales.ts";
import { timetablesOfDates, timetablesOfNumbers } from "./schedule.ts";
import { spacingOfDays, spacingOfNumbers, spacingOfPolls } from "./spacing.ts";

type Learnt = Scales["state"];

/** A panel's groups mostly have the same times. They then share what the last one learnt, which nothing changes. */
const latest = new WeakMap<RowIndex, { held: HeldRows; cycles: string; learnt: Learnt }>();

/**
 * @param held the rows, with their numbers.
 * @param cycles the number of rows in each of the model's cycles.
 */
export function learnScales(index: RowIndex, held: HeldRows, cycles: readonly number[]): Learnt {
  const last = latest.get(index);
  if (last?.cycles === String(cycles) && haveSameTimes(last.held, held)) return last.learnt;
  const learnt = learn(index, held, cycles);
  latest.set(index, { held: { ...held, numbers: held.numbers.slice() }, cycles: String(cycles), learnt });
  return learnt;
}

function learn(index: RowIndex, held: HeldRows, cycles: readonly number[]): Learnt {
  const { time, evenScale } = index;
  const rows = timesOf(held);
  const [first] = rows;
  const times = time ? rows.map(({ key }) => time(key)) : [];
  const written = time ? rows.map((row) => time(row.written)) : [];
  const spacing = evenScale
    ? spacingOfNumbers(rows.map(({ key }) => evenScale(key)))
    : (spacingOfDays(written) ??
      spacingOfPolls(
        times,
        written.map((each) => each - (first.written - first.key)),
      ));
  if (spacing === null) return { spacing, schedule: null };
  const schedule = {
    first,
    cadence: evenScale ? findCadence(times) : spacing.cadence,
    cycles: [],
    open: null,
  };
  const positions = rows.map((row) => onTimetable({ index, state: { spacing, schedule } }, row));
  const timetables = evenScale
    ? timetablesOfNumbers(positions, cycles)
    : timetablesOfDates(positions, spacing, cycles);
  return { spacing, schedule: { ...schedule, ...timetables } };
}
