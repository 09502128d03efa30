import { InputError } from "../base/errors.ts";
import { gather, gunzip, unzip } from "./archive.ts";
import { decodeLines } from "./decode.ts";
import { bytesSource, checkSize, concatenate, LIMITS, type Notify, prepend, type Source } from "./source.ts";

export interface LineBatch {
  /** The sheet or zipped file that the lines are in; empty if the source has no parts. */
  part: string;
  lines: string[];
}

const SIGNATURE_BYTES = 4;
const ZIP = /^504b(0304|0506)/;
const GZIP = /^1f8b/;
const OLD_OFFICE = /^d0cf11e0/;
const TABLE_FILE = /(\.(csv|tsv|tab|txt|dat|prn|asc|xlsx)|(^|\/)[^./]+)$/i;
const HIDDEN_FILE = /(^|\/)(__MACOSX\/|\.)/;

/** Any supported source as lines of text. Its first bytes tell its kind; its name does not matter. */
export async function* readLines(
  source: Source,
  encoding: string | undefined,
  notify: Notify,
  packed = false,
): AsyncGenerator<LineBatch> {
  const { name, size = 0 } = source;
  checkSize(name, size, LIMITS.fileBytes);
  const rest = source.open()[Symbol.asyncIterator]();
  let start = new Uint8Array();
  while (start.length < SIGNATURE_BYTES) {
    const next = await rest.next();
    if (next.done) break;
    start = concatenate([start, next.value]);
  }
  const chunks = prepend<Uint8Array>(start, rest);
  const signature = Array.from(start.subarray(0, SIGNATURE_BYTES), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");

  if (OLD_OFFICE.test(signature)) {
    throw new InputError(`${name} is an old .xls or a password-protected workbook; save it as xlsx or CSV`);
  }
  if (!ZIP.test(signature) && !GZIP.test(signature)) {
    for await (const lines of decodeLines(chunks, name, encoding, notify)) yield { part: "", lines };
    return;
  }

  checkSize(name, size, LIMITS.archiveBytes);
  const bytes = await gather(chunks, name);
  const members = ZIP.test(signature)
    ? await unzip(bytes, name)
    : [{ name: "", bytes: await gunzip(bytes, name) }];
  if (members.some((member) => member.name === "xl/workbook.xml")) {
    const { readSheets } = await import("./workbook.ts");
    yield* await readSheets(bytes, name);
    return;
  }
  if (packed) throw new InputError(`${name} holds an archive within an archive; unpack it first`);

  const visible = members.filter((member) => !HIDDEN_FILE.test(member.name));
  const tables = visible.length === 1 ? visible : visible.filter((member) => TABLE_FILE.test(member.name));
  if (tables.length === 0 || members.some((member) => member.name === "mimetype")) {
    throw new InputError(`${name} holds no CSV, text or xlsx table`);
  }
  for (const member of tables) {
    for await (const { part, lines } of readLines(bytesSource(name, member.bytes), encoding, notify, true)) {
      yield { part: tables.length === 1 ? part : `${member.name} ${part}`.trim(), lines };
    }
  }
}
