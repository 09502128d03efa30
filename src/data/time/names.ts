// What a column's name says of time. The patterns are for names as `fold` spells them.
import { fold } from "../cells/cells.ts";

/** The columns over which a date may be split, coarsest first. `mm` is the month, and the minute if it comes again. */
export const DATE_PARTS = {
  year: /^#?(year|yr|yy|yyyy|isoyear|epiyear|mmwryear|jahr|année|annee|año|ano|anno|jaar|år|rok|год|年)$/,
  /** A half, quarter or month, as its cells show. */
  period: /^(period|per|half|semester)$/,
  quarter: /^(quarter|qtr|q|quartal|trimestre|kvartal)$/,
  month:
    /^(month|mo|mon|mn|mth|mnth|mm|m|month(no|num|number|name)|monat|mois|mes|mês|mese|maand|månad|måned|месяц|月)$/,
  week: /^(week|wk|ww|week(no|num|number|ofyear)|isoweek|epiweek|mmwrweek|kw|woche|semaine|semana|vecka|uke|uge)$/,
  dayOfYear: /^(doy|yday|jday|dayofyear|julianday|ddd)$/,
  day: /^(day|dy|dd|da|d|dom|dayofmonth|tag|jour|dia|día|giorno|dag|день|日)$/,
  /** 13:05 or 1305. */
  clock: /^((local|utc)?time(utc|gmt|lst|local|ofday|\(.*\))?|hhmm(ss)?|hrmn|uhrzeit|zeit|tijd)$/,
  hour: /^(hour(s|ending|beginning|ofday|utc|\(.*\))?|hr|hh|h|he|stunde|heure|hora|ora|uur|時)$/,
  minute: /^(minute|min|mi|mm|mn|分)$/,
  second: /^(second|sec|ss)$/,
};
export type DatePart = keyof typeof DATE_PARTS;

const NAMES = {
  date: /^((.*(?<!up|candi|vali|man|decimal))?date|date(time|utc|\(.*\))|timestamp|datum|messdatum|fecha|ds|yyyymm(dd)?|yearmonth|(week|month|period)end(ing)?)$/,
  year: DATE_PARTS.year,
  time: /^(time|(time|ref|reference)?period|month|quarter|week|day|zeit|monat|mois|(year|epi|iso)week|yearwk|fy|(fiscal|financial|water)year|m?jd|dec(imal)?(year|yr)|decimaldate|(year|yr)(dec(imal)?|frac(tion)?))$/,
  /** These label the rows only if their numbers look like time stamps. */
  stamp: /^(ts|t|dt|tst|utc|index|)$|time|epoch|unix|millis|^date|^ts|(ed|at|on)(at|utc|on)$/,
  /** Part of a year, in a longer name such as `fiscal_quarter`. */
  division: /month|quarter|qtr|^(fiscal|calendar|obs)(period|day)$/,
  /** A part of a date that can hardly be a measurement, as `hours` or `min` can. */
  part: /^(hour(?!s)|stunde|heure|hora$|minute$|hhmm|uhrzeit|(iso|epi|mmwr)?week|woche|doy$|yday|dayofyear)/,
  week: /^(year|epi|iso|calendar|mmwr)?(week|wk)|^(kw|yyyyww)$/,
  counter: /^(t|i|n|k|id|no\.?|nr\.?|index|obs|observation|row|rownames?|step|unnamed:0)$/,
  /** A date that tells when a row was written, not what time it is about. */
  bookkeeping:
    /updat|modifi|revis|releas|publi|vintage|realtime|retriev|download|extract|export|ingest|load(ed|date)|lastchang|edited|^stand$/,
};

export function isNamedFor(what: keyof typeof NAMES, column: string): boolean {
  return NAMES[what].test(fold(column));
}

export function namesTime(column: string): boolean {
  return isNamedFor("date", column) || isNamedFor("year", column) || isNamedFor("time", column);
}
