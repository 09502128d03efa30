import { DAY, HOUR, periodStart } from "./periods.ts";

/** Hours east of UTC, for the abbreviations that have one usual meaning. CST and BST are taken as American and British. */
const ZONES: Record<string, number> = {
  ...{
    Z: 0,
    UT: 0,
    UTC: 0,
    GMT: 0,
    WET: 0,
    WEST: 1,
    BST: 1,
    CET: 1,
    CEST: 2,
    MEZ: 1,
    MESZ: 2,
    EET: 2,
    EEST: 3,
    MSK: 3,
  },
  ...{
    NST: -3.5,
    NDT: -2.5,
    AST: -4,
    ADT: -3,
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
  },
  ...{ AKST: -9, AKDT: -8, HST: -10, BRT: -3, SAST: 2, SGT: 8, HKT: 8, JST: 9, KST: 9 },
  ...{ AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
};

/** An offset, with or without a name on either side; an abbreviation; or a name such as Europe/Paris. */
export const ZONE = String.raw`(?<zone>(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?|Z|[a-z]{1,4}T|UTC|MES?Z|MSK|[a-z]+/[\w/-]+)(?: ?\(.+\)|\[.+\]| [a-z]{2,4}T| UTC)?`;

/** Row after row has the same zone. */
let latest: { zone: string; minutes: number | undefined } = { zone: "Z", minutes: 0 };

/** Minutes east of UTC, or undefined for a name that does not settle them. */
export function zoneOffset(zone: string): number | undefined {
  if (zone === latest.zone) return latest.minutes;
  const [, sign, hours, minutes = "0"] = /([-+])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  const east = sign
    ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes))
    : 60 * ZONES[zone.toUpperCase()];
  latest = { zone, minutes: Number.isNaN(east) ? undefined : east };
  return latest.minutes;
}

const clocks = new Map<string, Intl.DateTimeFormat>();

function lookUpOffset(timeZone: string, time: number): number {
  if (/[-+]\d\d:\d\d$/.test(timeZone)) return 60_000 * (zoneOffset(timeZone) ?? 0);
  const clock =
    clocks.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  clocks.set(timeZone, clock);
  const [, sign = "+", hours = 0, minutes = 0, seconds = 0] =
    /GMT([-+−])(\d+):(\d+)(?::(\d+))?$/.exec(clock.format(time)) ?? [];
  return (sign === "+" ? 1000 : -1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}

/** The day last asked about, if its offset is the same at both ends. A look-up takes microseconds. */
let steady = { timeZone: "", day: Number.NaN, offset: 0 };

/**
 * Milliseconds east of UTC at a moment, in a zone such as Europe/Berlin or +01:00.
 *
 * @throws RangeError for a zone that is not known.
 */
export function offsetAt(timeZone: string, time: number): number {
  const day = periodStart(time, "day");
  if (day === steady.day && timeZone === steady.timeZone) return steady.offset;
  const offset = lookUpOffset(timeZone, day);
  if (offset !== lookUpOffset(timeZone, day + DAY)) return lookUpOffset(timeZone, time);
  steady = { timeZone, day, offset };
  return offset;
}

/** One zone for each of the widespread rules of summer time. */
export const SUMMER_TIME_ZONES = [
  ...["Berlin", "London", "Athens", "Moscow"].map((city) => `Europe/${city}`),
  ...["New_York", "Mexico_City", "Santiago", "Sao_Paulo"].map((city) => `America/${city}`),
  ...["Australia/Sydney", "Pacific/Auckland", "Asia/Jerusalem", "Africa/Cairo"],
];

/** Whether clocks somewhere show the hour from `hour` twice. It is a time as written, not a moment. */
export function isRepeatedHour(hour: number): boolean {
  // All set their clocks back at night, which spares most hours the zones' tables.
  if (![1, 2, 3, 23].includes(new Date(hour).getUTCHours())) return false;
  return SUMMER_TIME_ZONES.some((zone) => {
    const summer = offsetAt(zone, hour - DAY);
    return offsetAt(zone, hour - summer) === summer && offsetAt(zone, hour - summer + HOUR) === summer - HOUR;
  });
}
