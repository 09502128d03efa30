import { isMonitored, type MonitorResult } from "../../analysis/contract/result-types.ts";
import { listed } from "../../base/wording.ts";
import type { Diagnostic, Remedy } from "../../monitor/diagnostics/diagnostic.ts";
import { distinct, groupsOf } from "../fields.ts";
import { withFlags } from "../flags.ts";
import { grouped } from "../wording.ts";
import { listStretches, type PlacedStretch, shortNames } from "./outcomes.ts";
import { describePeriod } from "./sentences.ts";

/** One kind of diagnostic, summed up over the series in which it fired. */
export interface Warning {
  text: string;
  /** Null unless the same options mend all of them. */
  remedy: Remedy | null;
}

/** Begins every warning. A shell that has its own way to mark one takes it off. */
export const WARNING_LABEL = "Warning";

const NAMED_SERIES = 3;

/** A kind of diagnostic is a few tests at about 1 % each, so it fires on up to this fraction of sound series. */
const CHANCE_FRACTION = 0.03;

/** These tell what the rows did, and are no tests that could fire by chance. */
const FACTS = ["far-rows", "excursion", "other-cause"];

type Fired = PlacedStretch & Diagnostic;

function placesOf(fired: Fired[]): number[] {
  return distinct(fired.map(({ place }) => place));
}

function listSeries(fired: Fired[], names: string[]): string {
  return listed(
    placesOf(fired).map((place) => names[place]),
    NAMED_SERIES,
  );
}

/** Quotes the first of several diagnostics that say much the same. */
function sumUp(alike: Fired[], names: string[], monitored: number): Warning {
  const [{ place, series, stretch, message, remedy }] = alike;
  const count = placesOf(alike).length;
  const who =
    count === 1
      ? ` for ${names[place]}`
      : ` for ${grouped(count)} of ${grouped(monitored)} series (${listSeries(alike, names)}). For ${names[place]}`;
  const later = alike.filter((each) => each.place === place).length - 1;
  const training = `training on ${describePeriod(stretch.training)}${later > 0 ? ` and ${later} later` : ""}`;
  const when = series.restarts.length > 0 ? ` (${training})` : "";
  const sameRemedy = distinct(alike.map((each) => JSON.stringify(each.remedy))).length === 1;
  return {
    text: `${WARNING_LABEL}${names.length > 1 ? who : ""}${when}: ${withFlags(message)}.`,
    remedy: sameRemedy ? remedy : null,
  };
}

/** No remedy is offered: it would change the monitor of every series for the sake of a few. */
function sumUpRare(fired: Fired[], names: string[], monitored: number): Warning {
  const kinds = groupsOf(fired, ({ kind }) => kind).map(
    ([kind, own]) => `${kind} in ${grouped(placesOf(own).length)} (${listSeries(own, names)})`,
  );
  return {
    text: `${WARNING_LABEL} for ${grouped(placesOf(fired).length)} of ${grouped(monitored)} series, which among so many may be chance: ${kinds.join("; ")}. The JSON has each one's message and remedy.`,
    remedy: null,
  };
}

/** The most widespread first. */
export function listWarnings(result: MonitorResult): Warning[] {
  const names = shortNames(result);
  const monitored = result.series.filter(isMonitored).length;
  const fired = listStretches(result).flatMap((placed) =>
    placed.stretch.diagnostics.map((diagnostic) => ({ ...placed, ...diagnostic })),
  );
  // One kind has several causes, such as memory and a season, which their remedies tell apart.
  const groups = groupsOf(fired, ({ kind, remedy }) => `${kind} ${Object.keys(remedy ?? {})}`)
    .map(([, alike]) => alike)
    .sort((one, other) => placesOf(other).length - placesOf(one).length);
  const isRare = (alike: Fired[]): boolean =>
    !FACTS.includes(alike[0].kind) && placesOf(alike).length <= CHANCE_FRACTION * monitored;
  const rare = groups.filter(isRare).flat();
  return [
    ...groups.filter((alike) => !isRare(alike)).map((alike) => sumUp(alike, names, monitored)),
    ...(rare.length > 0 ? [sumUpRare(rare, names, monitored)] : []),
  ];
}

export function diagnosticNotes(result: MonitorResult): string[] {
  return listWarnings(result).map(({ text }) => text);
}
