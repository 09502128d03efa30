import type { Period } from "./periods.ts";
import { ZONE } from "./zones.ts";

/**
 * What a spelling's groups hold: `y` the year and `next` the one after it; `n` the half, quarter or week;
 * `m` the month and `first` the first of three; `d` the day, `weekday` or `ordinal` its number in the week or
 * the year; `a` and `b` a day and a month in an order that the spelling does not tell; `H`, `M`, `S` the time.
 */
export type Parts = Record<string, string | undefined>;

/** In the Latin or the Cyrillic alphabet. Unicode's class of all letters would take far longer to compile. */
const WORD = "[a-zà-žа-я]{3,10}";
const CLOCK = String.raw`(?<H>\d\d?)(?:[:.h-](?<M>\d\d)(?:[:.-](?<S>\d\d(?:[.,]\d+)?))?)?(?:\s?(?<noon>[ap])\.?m\b\.?| Uhr)? ?(?:\(?${ZONE}\)?)?`;
const TIME = `(?:(?:[T:_]|,? +(?:at |- )?)${CLOCK})?`;
const Y4 = String.raw`(?<y>\d{4})`;
const YEAR = String.raw`['’]?(?<y>\d{4}|\d\d)`;
const LIKELY_YEAR = String.raw`(?<y>1[5-9]\d\d|2[01]\d\d)`;
/** As companies and treasuries name the year of a quarter or a half. */
const ANY_YEAR = String.raw`(?:[FC]Y ?)?${YEAR}(?:[-/](?<next>\d\d|\d{4}))?`;
const NAME = String.raw`(?<m>${WORD})\.?`;
const DAY_OF_MONTH = String.raw`(?<d>\d\d?)(?:st|nd|rd|th|er|\.)?`;
const WEEKDAY = String.raw`(?:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-zö]+(?:[dt]ag|woch)|(?:mo|di|mi|do|fr|sa|so)\.?),? )?`;
const WEEK_ENDING = "(?:(?:w/[ec]|week (?:ending|ended|commencing|beginning|of)) )?";
const GAP = "(?: ?[-–]|[/:_., ])? ?";
const ROMAN = "(?<n>IV|I{1,3})";
const QUARTER = String.raw`(?:Q|Qtr\.?|Quarter|Quartal|[TK]|Trim\.?|Trimestre|Kvartal|Kwartaal|Vj\.?|Vierteljahr)`;
const HALF = "(?:H|S|HY|Half|Halbjahr|Semester|Semestre)";
const WEEK = String.raw`(?:[WU]|Wk\.?|Week|KW|CW)`;
const NTH = String.raw`(?:st|nd|rd|th|er|e|º|\.)? ?`;

/** A numbered part of a year, in every order: 2019-Q4, 2019 4th quarter, Q4 2019 and 4Q19. */
function partsOfYear(word: string, number: string): string[] {
  return [
    `${ANY_YEAR}${GAP}${word} ?${number}`,
    `${Y4}[-/ ]${number}${NTH}${word}`,
    String.raw`${Y4} ?\(${word} ?${number}\)`,
    `${word} ?${number}(?:${GAP}(?=\\D|\\d{4})|[-/ ])${ANY_YEAR}`,
    `${number}${NTH}${word}${GAP}${ANY_YEAR}`,
  ];
}

/** A text that fits several periods, as 2005:1 and 2011/12 do, is read as the first unless its column shows another. */
const PATTERNS: [Period, string[]][] = [
  [
    "day",
    [
      String.raw`${WEEK_ENDING}${Y4}(?<mark>[-/._ ])(?<m>\d\d?)\k<mark>(?<d>\d\d?)${TIME}`,
      String.raw`${LIKELY_YEAR}(?<m>\d\d)(?<d>\d\d)${TIME}`,
      String.raw`${Y4}-?(?<m>\d\d)-?(?<d>\d\d)[T_ :-](?<H>\d\d)(?<M>\d\d)(?<S>\d\d(?:\.\d+)?)? ?(?:${ZONE})?`,
      String.raw`${Y4}(?:[年년] ?|\. )(?<m>\d\d?)(?:[月월] ?|\. )(?<d>\d\d?)[日일.]?${TIME}`,
      String.raw`${Y4}M(?<m>\d\d)D(?<d>\d\d)`,
      String.raw`${WEEKDAY}(?<a>\d\d?)(?<mark>[-/])(?<b>\d\d?)\k<mark>${YEAR}${TIME}`,
      String.raw`(?<a>\d\d?)(?<dot>\.) ?(?<b>\d\d?)\. ?${YEAR}\.?${TIME}`,
      String.raw`(?=\d\d?:)${CLOCK},? (?<a>\d\d?)(?:(?<dot>\.)|[-/])(?<b>\d\d?)[-/.]${YEAR}`,
      // XML gives a day a zone, which does not move it.
      String.raw`${Y4}-(?<m>\d\d)-(?<d>\d\d)(?:Z| UTC| GMT|\+\d\d:\d\d)`,
      // A week or another span, as pandas and grid operators write it, goes by its start.
      String.raw`${Y4}-(?<m>\d\d)-(?<d>\d\d)${TIME}(?:/| [-–] | to )\d{4}-\d\d-\d\d(?:[T ][\d:]+Z?)?`,
      String.raw`(?<a>\d\d)(?:(?<dot>\.)|/)(?<b>\d\d)[./]${Y4}${TIME} [-–] \d\d[./]\d\d[./]\d{4}(?: [\d:]+)?`,
    ],
  ],
  [
    "month",
    [
      String.raw`${Y4}(?:[-/:_]|[-_ ]?MM?)(?<m>\d\d?)`,
      String.raw`${LIKELY_YEAR} ?(?<m>\d\d)`,
      String.raw`${Y4}[年년] ?(?<m>\d\d?)[月월]`,
      String.raw`M?(?<m>\d\d?)[-/](?=\d{4}|['’])${YEAR}`,
      `${NAME}(?:[-/ ]?|, | de )${YEAR}`,
      `${Y4}[-/ ]?${NAME}`,
      // A quarter or a year that is named for its last month.
      `${NAME} (?:Qtr|Quarter) ${Y4}`,
      `(?:YE|Year (?:ending|ended|to)) ${NAME} ${Y4}`,
    ],
  ],
  [
    "day",
    [
      `${WEEK_ENDING}${WEEKDAY}${DAY_OF_MONTH}(?:[-/. ]?| de )${NAME}(?:[-/, ]*| de )${YEAR}${TIME}`,
      `${WEEKDAY}${NAME}[-/ ] ?${DAY_OF_MONTH}[-/, ]+${YEAR}${TIME}`,
      String.raw`${Y4}[-/ ]?${NAME}[-/ ]?(?<d>\d\d?)${TIME}`,
      // As Unix prints it, with the year last.
      String.raw`${WEEKDAY}${NAME} +(?<d>\d\d?) (?=\d\d?:)${CLOCK} ${Y4}`,
      String.raw`${Y4}-?W(?<n>\d\d)-?(?<weekday>[1-7])`,
      String.raw`${LIKELY_YEAR}-(?<ordinal>\d{3})${TIME}`,
    ],
  ],
  [
    "quarter",
    [
      ...partsOfYear(QUARTER, "0?(?<n>[1-4])"),
      `${Y4}(?::0?|[-/]|KW0)(?<n>[1-4])`,
      `(?<n>first|second|third|fourth) quarter(?:,| of)? ${Y4}`,
      `${Y4}${GAP}Q?${ROMAN}`,
      `Q?${ROMAN}(?:${NTH}${QUARTER})?${GAP}${Y4}`,
      `(?<first>${WORD}) ?(?:[-–]|to) ?${NAME} ${Y4}`,
      `${Y4} (?<first>${WORD}) ?[-–] ?${NAME}`,
    ],
  ],
  // An average over three months that moves month by month goes by its last.
  ["month", [`${WORD} ?(?:[-–]|to) ?${NAME} ${Y4}`]],
  ["half", [...partsOfYear(HALF, "0?(?<n>[12])"), `${Y4}[-/:](?<n>[12])`]],
  ["week", partsOfYear(WEEK, String.raw`(?<n>\d\d?)`)],
  [
    "fiscalYear",
    [
      String.raw`(?:FY ?)?${Y4} ?(?:[-–/]|to) ?(?<next>\d\d|\d{4})`,
      String.raw`FY ?(?<y>\d\d)[-–/](?<next>\d\d)`,
    ],
  ],
  ["year", [String.raw`(?<y>\d{4,5})`, `(?:FYE?|CY)[- ]?${YEAR}`, `YR${Y4}`, `${Y4}(?:[年년]| ?FY|JJ00)`]],
];

export interface Spelling {
  period: Period;
  pattern: RegExp;
}

export const SPELLINGS: readonly Spelling[] = PATTERNS.flatMap(([period, patterns]) =>
  patterns.map((pattern) => ({ period, pattern: new RegExp(`^${pattern}$`, "i") })),
);
