import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { InputError } from "./errors.ts";

/** A kind of stored file. */
export interface StoredFormat {
  format: string;
  /** The version that is written, counted from 1. */
  version: number;
  /**
   * `migrations[n]` turns the contents of version n into those of n + 1. It gets what the checksum
   * vouches for, of any shape, and what it returns is checked against today's schema.
   */
  migrations?: Record<number, Migration>;
}

export type Migration = (state: Record<string, unknown>) => Record<string, unknown>;

/** Text, or UTF-8 that is valid only until the next piece is asked for. */
export type Piece = string | Uint8Array;

function checksum(state: unknown): string {
  return bytesToHex(sha256(JSON.stringify(state ?? null)));
}

/** JSON that names its format and carries the SHA-256 of its contents. */
export function seal({ format, version }: StoredFormat, state: unknown): string {
  return JSON.stringify({ format, version, sha256: checksum(state), state });
}

/** As `seal`, for a state whose JSON comes in pieces and is never held whole. */
export function* sealInPieces({ format, version }: StoredFormat, state: Iterable<Piece>): Generator<Piece> {
  const hash = sha256.create();
  yield `{"format":${JSON.stringify(format)},"version":${version},"state":`;
  for (const piece of state) {
    hash.update(piece);
    yield piece;
  }
  yield `,"sha256":"${bytesToHex(hash.digest())}"}\n`;
}

/** The contents that `seal` was given, migrated to today's version. `name` is what messages call the text. */
export function unseal(
  text: string,
  { format, version, migrations = {} }: StoredFormat,
  name: string,
): unknown {
  let sealed: Record<string, unknown> | null;
  try {
    // Trimming also drops the byte-order mark that an editor may have added.
    sealed = JSON.parse(text.trimStart());
  } catch {
    throw new InputError(`${name} is cut short, damaged or no ${format} file`);
  }
  if (sealed?.format !== format) throw new InputError(`${name} is no ${format} file`);
  const stored = Number.isInteger(sealed.version) ? (sealed.version as number) : 0;
  if (stored > version) {
    throw new InputError(`${name} has version ${stored}; this page-cusum reads only up to ${version}`);
  }
  if (stored < 1 || sealed.sha256 !== checksum(sealed.state)) {
    throw new InputError(`${name} is damaged: its contents do not match its checksum and version`);
  }

  let state = sealed.state;
  for (let from = stored; from < version; from++) {
    const migrate = migrations[from];
    if (!migrate) throw new Error(`${format} has no migration from version ${from}`);
    try {
      state = migrate(state as Record<string, unknown>);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${name} is damaged: its contents are not those of version ${stored}`);
    }
  }
  return state;
}
