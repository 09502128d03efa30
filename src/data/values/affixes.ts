/** A cell taken apart: "21.2 kg (p)" is a number, a unit and a quality flag. */
export interface Affixed {
  number: string;
  unit: string;
  flag: string;
}

const FLAGS = [
  // Eurostat's letters, which it writes in this order; that keeps "usd" and "sec" from passing for flags.
  " +(?=[a-z])b?c?d?e?f?n?p?r?s?u?z?",
  // SDMX's normal, estimated, provisional and revised.
  " +[AEPR]",
  String.raw` +(?:pe|i|(?:est|prov|rev)\.?)`,
  String.raw`(?<=[\d%]) ?[([](?:\d\d?|(?:est|prov|rev)\.?|[Nn]otes? \d+)[)\]]`,
  String.raw` ?[([][a-zA-Z]{1,2}[)\]]`,
  " ?[*†‡#ᵉᵖʳ]+",
  String.raw`(?<=\d)[eprEP]`,
];
const FLAG = new RegExp(`(?:${FLAGS.join("|")})$`);
/** Digits in a unit are powers, as in m3/s, so that 0x10 and 1h30 stay unread. */
const UNIT = /^(.*?[\d)]) ?((?:[%‰°/\p{L}\p{Sc}][²³.·]?(?:\^?-?[23]|-1)?(?: (?=\D))?){1,12})$/u;
const CURRENCY_FIRST = /^([A-Z]{3}|[A-Z]{1,2}\$|kr\.?|Rs\.?|[₹₩₽₺]) ?([-−]?\d.*)$/;

const WITHOUT_AFFIX = /^\s*\(?[^\p{L}%‰°*†‡#([]*(\de[-+]?\d+\s*|\dD[-+]\d+\s*)?$/iu;

export function splitAffixes(cell: string): Affixed {
  if (WITHOUT_AFFIX.test(cell)) return { number: cell, unit: "", flag: "" };
  const text = cell.trim().replace(/[\u00a0\u2009\u202f]/g, " ");
  const flag = FLAG.exec(text)?.[0] ?? "";
  // Accountants put the percent sign of a negative number within its brackets.
  const rest = text.slice(0, text.length - flag.length).replace(/ ?%\)$/, ")%");
  const before = CURRENCY_FIRST.exec(rest);
  const after = /\de[-+]?\d+$/i.test(rest) ? null : UNIT.exec(rest);
  const [number, unit] = before ? [before[2], before[1]] : after ? [after[1], after[2]] : [rest, ""];
  // One day and two days are in the same unit.
  return { number, unit: unit.replace(/(?<=\p{Ll}{3})s$/u, ""), flag: flag.trim() };
}
