import { isMonitored, type MonitorResult } from "../../analysis/result-types.ts";
import { listed } from "../../base/wording.ts";
import type { Remedy } from "../../monitor/diagnostics/diagnostic.ts";
import { distinct, groupsOf } from "../fields.ts";
import { withFlags } from "../flags.ts";
import { grouped } from "../wording.ts";
import { listStretches, shortNames } from "./outcomes.ts";
import { describePeriod } from "./sentences.ts";

/** One kind of diagnostic, summed up over the series in which it fired. */
export interface Warning {
  text: string;
  /** Null unless the same options mend all of them. */
  remedy: Remedy | null;
}

const NAMED_SERIES = 3;

/** A kind of diagnostic is a few tests at about 1 % each, so it fires on up to this fraction of sound series. */
const CHANCE_FRACTION = 0.03;

/** The most widespread first. */
export function listWarnings(result: MonitorResult): Warning[] {
  const names = shortNames(result);
  const monitored = result.series.filter(isMonitored).length;
  const fired = listStretches(result).flatMap((placed) =>
    placed.stretch.diagnostics.map(({ kind, message, remedy }) => ({
      ...placed,
      kind,
      message,
      remedy,
    })),
  );
  // One kind has several causes, such as memory and a season, which their remedies tell apart.
  const alike = groupsOf(fired, ({ kind, remedy }) => `${kind} ${Object.keys(remedy ?? {})}`)
    .map(([, group]) => ({ group, places: distinct(group.map(({ place }) => place)) }))
    .sort((one, other) => other.places.length - one.places.length);

  return alike.map(({ group, places }) => {
    const [{ place, series, stretch, message, remedy }] = group;
    const later = group.filter((each) => each.place === place).length - 1;
    const training = `training on ${describePeriod(stretch.training)}${later > 0 ? ` and ${later} later` : ""}`;
    const when = series.restarts.length > 0 ? ` (${training})` : "";
    const finding = `${when}: ${withFlags(message)}.`;
    const sameRemedy = distinct(group.map((each) => JSON.stringify(each.remedy))).length === 1;

    let text = `Warning${result.series.length > 1 ? ` for ${names[place]}` : ""}${finding}`;
    if (places.length > 1) {
      const who = listed(
        places.map((each) => names[each]),
        NAMED_SERIES,
      );
      text = `Warning for ${grouped(places.length)} of ${grouped(monitored)} series (${who}). For ${names[place]}${finding}`;
    }
    if (places.length <= CHANCE_FRACTION * monitored) text += " Among so many series, that may be chance.";
    return { text, remedy: sameRemedy ? remedy : null };
  });
}

export function diagnosticNotes(result: MonitorResult): string[] {
  return listWarnings(result).map(({ text }) => text);
}
