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

/** Minutes east of UTC, or undefined for a name that does not settle them. */
export function zoneOffset(zone: string): number | undefined {
  const [, sign, hours, minutes = "0"] = /([-+])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  if (sign) return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes));
  const named = ZONES[zone.toUpperCase()];
  return named === undefined ? undefined : 60 * named;
}
