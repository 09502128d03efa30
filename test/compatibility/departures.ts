import { EXCEPTIONS } from "./exceptions.ts";

/** Sums may be taken in another order. One path more or less in a count moves a figure far more than this. */
const ROUNDING = 1e-10;

type Departure = { place: string; was: unknown; is: unknown };

/** Where `now` departs from `then`. Only added fields are no departure. */
export function departures(then, now, place = "$"): Departure[] {
  if (typeof then === "number" && typeof now === "number") {
    if (Math.abs(now - then) <= ROUNDING * Math.max(1, Math.abs(then))) return [];
  } else if (then !== null && typeof then === "object" && now !== null && typeof now === "object") {
    if (Array.isArray(then) && then.length !== now.length) {
      return [{ place: `${place}.length`, was: then.length, is: now.length }];
    }
    return Object.keys(then).flatMap((key) => departures(then[key], now[key], `${place}.${key}`));
  } else if (then === now) return [];
  return [{ place, was: then, is: now }];
}

/** The departures that no exception allows. */
export function unexcused(release: string, use: string, found: Departure[]) {
  const exceptions = EXCEPTIONS.filter((each) => each.releases.includes(release) && each.use.test(use));
  return found.filter(
    ({ place, was, is }) => !exceptions.some((each) => each.place.test(place) && each.allows(was, is)),
  );
}
