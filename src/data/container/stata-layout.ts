/** A .dta file, with its byte order and its encoding. */
export interface StataBytes {
  view: DataView;
  little: boolean;
  release: number;
  /** An unsigned integer of any size. */
  whole(at: number, size: number): number;
  /** Up to `size` bytes, or to the first zero. */
  text(at: number, size: number): string;
}

/** What the head of a .dta file says of the rest. An offset of 0 marks a part that the format lacks. */
export interface Layout {
  release: number;
  nameBytes: number;
  /** A type is the length of a string, or a code as formats from 117 on have them. */
  variables: { name: string; type: number; format: string; labelSet: string }[];
  rows: number;
  dataAt: number;
  longStringsAt: number;
  labelsAt: number;
}

const TAGGED = /^<stata_dta><header><release>(\d{3})<\/release><byteorder>(LSF|MSF)<\/byteorder><K>/;
/** Where the count of variables stands, just after the text that `TAGGED` matches. */
const TAGGED_COUNT_AT = 70;

export function stataBytes(
  bytes: Uint8Array,
  decode: (text: Uint8Array, release: number) => string,
): StataBytes {
  const tags = TAGGED.exec(String.fromCharCode(...bytes.subarray(0, TAGGED_COUNT_AT)));
  const [release, little] = tags ? [Number(tags[1]), tags[2] === "LSF"] : [bytes[0], bytes[1] === 2];
  if (release < 108 || release > 119)
    throw new Error("only formats 108 to 119 (Stata 6 and later) are known");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    view,
    little,
    release,
    whole(at, size) {
      let value = 0;
      for (let byte = 0; byte < size; byte++)
        value = 256 * value + view.getUint8(at + (little ? size - 1 - byte : byte));
      return value;
    },
    text(at, size) {
      const field = bytes.subarray(at, at + size);
      return decode(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field, release);
    },
  };
}

export function readLayout(bytes: StataBytes): Layout {
  return bytes.release >= 117 ? taggedLayout(bytes) : untaggedLayout(bytes);
}

/** From format 117 on, each part stands between tags, and a map gives its offset. */
function taggedLayout({ release, whole, text, view }: StataBytes): Layout {
  const [countBytes, rowsBytes, titleBytes] = [
    release === 119 ? 4 : 2,
    release === 117 ? 4 : 8,
    release === 117 ? 1 : 2,
  ];
  const [nameBytes, formatBytes] = release === 117 ? [33, 49] : [129, 57];
  const count = whole(TAGGED_COUNT_AT, countBytes);
  if (count * nameBytes > view.byteLength) throw new Error("it is cut short");
  const rowsAt = TAGGED_COUNT_AT + countBytes + "</K><N>".length;
  const titleAt = rowsAt + rowsBytes + "</N><label>".length;
  const stampAt = titleAt + titleBytes + whole(titleAt, titleBytes) + "</label><timestamp>".length;
  const mapAt = stampAt + 1 + whole(stampAt, 1) + "</timestamp></header><map>".length;
  const part = (entry: number, tag: string): number => {
    const at = whole(mapAt + 8 * entry, 8);
    if (text(at, tag.length) !== tag) throw new Error(`its part ${tag} is missing`);
    return at + tag.length;
  };
  const [types, names] = [part(2, "<variable_types>"), part(3, "<varnames>")];
  const [formats, labelSets] = [part(5, "<formats>"), part(6, "<value_label_names>")];
  return {
    release,
    nameBytes,
    variables: Array.from({ length: count }, (_, at) => ({
      name: text(names + at * nameBytes, nameBytes),
      type: whole(types + 2 * at, 2),
      format: text(formats + at * formatBytes, formatBytes),
      labelSet: text(labelSets + at * nameBytes, nameBytes),
    })),
    rows: whole(rowsAt, rowsBytes),
    dataAt: part(9, "<data>"),
    longStringsAt: part(10, "<strls>"),
    labelsAt: part(11, "<value_labels>"),
  };
}

/** Before format 117, parts of fixed sizes follow a header of 109 bytes. */
function untaggedLayout({ release, whole, text }: StataBytes): Layout {
  const [nameBytes, formatBytes, captionBytes] = [release === 108 ? 9 : 33, release <= 113 ? 12 : 49, 81];
  const count = whole(4, 2);
  const types = 109;
  const names = types + count;
  // The sort order lies between the names and the formats.
  const formats = names + count * nameBytes + 2 * (count + 1);
  const labelSets = formats + count * formatBytes;
  let at = labelSets + count * (nameBytes + captionBytes);
  // Expansion fields, each a kind and a length, end with one of kind 0.
  const lengthBytes = release === 108 ? 2 : 4;
  while (whole(at, 1) !== 0) at += 1 + lengthBytes + whole(at + 1, lengthBytes);
  // Byte, int, long, float and double are 251 to 255 here, and 65530 down to 65526 later.
  // Before format 111 they are their initials, and a string is 127 more than its length.
  const laterType = (type: number): number => {
    if (release >= 111) return type > 250 ? 65_781 - type : type;
    return type > 127 ? type - 127 : 65_530 - "bilfd".indexOf(String.fromCharCode(type));
  };
  return {
    release,
    nameBytes,
    variables: Array.from({ length: count }, (_, variable) => ({
      name: text(names + variable * nameBytes, nameBytes),
      type: laterType(whole(types + variable, 1)),
      format: text(formats + variable * formatBytes, formatBytes),
      labelSet: text(labelSets + variable * nameBytes, nameBytes),
    })),
    rows: whole(6, 4),
    dataAt: at + 1 + lengthBytes,
    longStringsAt: 0,
    labelsAt: 0,
  };
}
