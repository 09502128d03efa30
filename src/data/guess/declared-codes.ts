import type { RawTable } from "../header/table.ts";
import type { Rules } from "../rules.ts";
import { looksLikeCode } from "../values/codes.ts";

/** French's codes, which survive in copies of his files after the sentence that declares them is gone. */
const FRENCH_CODES = [-99.99, -999];

const MISSING = String.raw`(?:missing|no[ _-]?data|fill[ _]?value|not available|unavailable|invalid|undef\w*|absent|fehl\w+|manquant\w*|\bNA\b)`;
const NUMBER = String.raw`(?<![\w.])[-−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\d%]|\.\d|-\d)`;
const NUMBERS = `(${NUMBER}f?(?:["']?(?:,|;| or| and|, or) *["']?${NUMBER})*)`;

const isNoCount = (value: number): boolean => looksLikeCode(value) || (Number.isInteger(value) && value < 0);

/** Ways to declare a code, and which of the numbers in them to believe. A count of missing values is no code. */
const DECLARATIONS: [pattern: RegExp, isCode: (value: number) => boolean][] = [
  [/.+/, (value) => value <= -99 && looksLikeCode(value)],
  [
    new RegExp(
      String.raw`${MISSING}[^\d.]{0,40}?(?:[:=,;\t(]|\b(?:as|by|with|is|are|to|code|value))[\s"']*${NUMBERS}(?! [a-z]*s\b)`,
      "i",
    ),
    looksLikeCode,
  ],
  [new RegExp(`${MISSING}(?: values?| data)? *[:=] *${NUMBERS}`, "i"), isNoCount],
  [
    new RegExp(
      `${NUMBERS}["']? *(?:[=:]|(?:indicate|denote|mean|mark|represent)s?|is|stands for|for) *(?:an? )?${MISSING}`,
      "i",
    ),
    isNoCount,
  ],
  [
    new RegExp(
      String.raw`(?:missing_value|_FillValue|nodata(?:_value)?|fill value|missing(?: value| data)? code|missing value(?= ?[:=] ?-)|missing \w+ (?:is|are) (?:coded|denoted|indicated|marked) (?:as|by|with))[\s:=,"']+${NUMBERS}`,
      "i",
    ),
    () => true,
  ],
];

/** The codes that the text around a table's header declares. */
export function declaredCodes({ preamble, head }: RawTable, declarable: Rules["declarableCodes"]): number[] {
  const codes =
    declarable === "nines"
      ? preamble
          .flatMap((line) => (/missing/i.test(line) && line.match(/-9{2,}(\.9+)?(?!\d)/g)) || [])
          .map(Number)
      : preamble.flatMap(codesDeclaredIn);
  return codes.length === 0 && head.columns[0] === "" && preamble.length > 0 ? FRENCH_CODES : codes;
}

function codesDeclaredIn(line: string): number[] {
  if (!new RegExp(MISSING, "i").test(line)) return [];
  return DECLARATIONS.flatMap(([pattern, isCode]) => {
    const found = pattern.exec(line);
    const numbers = (found?.[1] ?? found?.[0] ?? "").match(new RegExp(NUMBER, "gi")) ?? [];
    return numbers.map((text) => Number(text.replace("−", "-"))).filter(isCode);
  });
}
