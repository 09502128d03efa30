import { InputError, messageOf } from "../../base/errors.ts";
import { bytesSource, checkSize, concatenate, LIMITS, prepend, type Source } from "../source.ts";
import { gather, gunzip, type Member, unzip } from "./archive.ts";
import type { FormatContext } from "./context.ts";
import type { Piece } from "./piece.ts";
import { readText } from "./text.ts";

/** A format that is read whole. Each reader is loaded only when a file needs it. */
interface Format {
  name: string;
  /** Matches the first bytes, read as Latin-1. */
  signature: RegExp;
  read(
    bytes: Uint8Array<ArrayBuffer>,
    name: string,
    context: FormatContext,
  ): Promise<Iterable<Piece> | AsyncIterable<Piece>>;
}

const readWorkbook = async (
  file: Uint8Array | Member[],
  name: string,
  context: FormatContext,
): Promise<Iterable<Piece>> => (await import("./workbook.ts")).readWorkbook(file, name, context);

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: signatures are bytes
const FORMATS: Format[] = [
  { name: "zip or workbook", signature: /^PK(\x03\x04|\x05\x06)/, read: readZip },
  {
    name: "gzip",
    signature: /^\x1f\x8b/,
    read: async (bytes, name, context) =>
      readMembers([{ name: "", bytes: await gunzip(bytes, name) }], name, context),
  },
  { name: "workbook", signature: /^\xd0\xcf\x11\xe0/, read: readWorkbook },
  {
    name: "Parquet file",
    signature: /^PAR1\x15/,
    read: async (bytes, name, { rules }) => (await import("./parquet.ts")).readParquet(bytes, name, rules),
  },
  {
    name: "Stata file",
    signature: /^(<stata_dta>|[\x66-\x73][\x01\x02]\x01)/,
    read: async (...file) => (await import("./stata.ts")).readStata(...file),
  },
];

/** Formats that are recognised only to say what to do with them. */
const UNSUPPORTED: [signature: RegExp, what: string][] = [
  [
    /^(BZh\d1|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a)/,
    "packed in another way than zip or gzip; unpack it first",
  ],
  [/^(RD[XA]\d\n|X\n\0\0)/, "one of R's own files; save it with write.csv"],
  [/^\$FL[23]/, "an SPSS file; save it as CSV or in Stata's format"],
  [/^ARROW/, "an Arrow or Feather file; save it as Parquet or CSV"],
  [/^(CDF[\x01\x02\x05]|\x89HDF)/, "a netCDF or HDF file; save the series as CSV"],
  [/^%PDF-/, "a PDF, not a table"],
  [
    /^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i,
    "a web page or XML; open it in a spreadsheet and save it as xlsx or CSV",
  ],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: signatures are bytes

const SIGNATURE_BYTES = 12;
const WORKBOOK_MEMBER = /^(xl\/workbook\.(xml|bin)|content\.xml)$/;
const TABLE_FILE = /(\.(csv|tsv|tab|txt|dat|prn|asc|xls[xmb]?|ods|jsonl?|ndjson|parquet|dta)|(^|\/)[^./]+)$/i;
const HIDDEN_FILE = /(^|\/)(__MACOSX\/|\.)/;

/** Any supported source as pieces. Its first bytes tell its format; its name does not matter. */
export async function* readPieces(source: Source, context: FormatContext): AsyncGenerator<Piece> {
  const { name, size = 0 } = source;
  if (source.records) return yield* source.records();
  checkSize(name, size, LIMITS.fileBytes);
  const rest = source.open()[Symbol.asyncIterator]();
  let start = new Uint8Array();
  // A stream of short lines is not kept waiting: text shows itself in a line end early on.
  while (start.length < SIGNATURE_BYTES && !(start.length >= 4 && start.at(-1) === 10)) {
    const next = await rest.next();
    if (next.done) break;
    start = concatenate([start, next.value]);
  }
  const chunks = prepend<Uint8Array>(start, rest);
  const signature = String.fromCharCode(...start.subarray(0, 2 * SIGNATURE_BYTES));

  const unsupported = UNSUPPORTED.find(([pattern]) => pattern.test(signature));
  if (unsupported) throw new InputError(`${name} is ${unsupported[1]}`);
  const format = FORMATS.find((candidate) => candidate.signature.test(signature));
  if (format === undefined) return yield* readText(chunks, source, context);

  checkSize(name, size, LIMITS.archiveBytes);
  const bytes = await gather(chunks, name);
  try {
    yield* await format.read(bytes, name, context);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} is not a readable ${format.name}: ${messageOf(error)}`);
  }
}

async function readZip(bytes: Uint8Array, name: string, context: FormatContext): ReturnType<Format["read"]> {
  // A workbook is unpacked here, since its own reader checks neither sizes nor checksums.
  const members = await unzip(bytes, name);
  if (!members.some((member) => WORKBOOK_MEMBER.test(member.name)))
    return readMembers(members, name, context);
  if (context.rules.refusesMisreadDates)
    (await import("./workbook.ts")).checkFirstReleaseDates(members, name);
  return readWorkbook(members, name, context);
}

async function* readMembers(members: Member[], name: string, context: FormatContext): AsyncGenerator<Piece> {
  if (context.packed) throw new InputError(`${name} holds an archive within an archive; unpack it first`);
  const visible = members.filter((member) => !HIDDEN_FILE.test(member.name));
  const tables = visible.length === 1 ? visible : visible.filter((member) => TABLE_FILE.test(member.name));
  if (tables.length === 0) throw new InputError(`${name} holds no table in a known format`);
  // JSON beside other tables describes them, and must not change their numbers as sections.
  const isJson = (member: Member): boolean => /\.json$/i.test(member.name);
  const hasOthers = tables.some((member) => !isJson(member));
  const kept = tables.filter((member) => !(hasOthers && isJson(member)));
  for (const member of kept) {
    for await (const piece of readPieces(bytesSource(name, member.bytes), { ...context, packed: true })) {
      yield kept.length === 1 ? piece : { ...piece, part: `${member.name} ${piece.part}`.trim() };
    }
  }
}
