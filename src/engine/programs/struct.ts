// How a kernel's data lie in memory. The structs in `layouts/` are the one source of the WGSL
// declarations, of the AssemblyScript offsets (`scripts/assembly-layouts.ts`) and of what the host writes.

/** A program's compile-time constants. */
export type Constants = Record<string, number | boolean>;

/** In 32-bit words, by WGSL's rules. */
const PRIMITIVES = {
  f32: { words: 1, alignment: 1 },
  u32: { words: 1, alignment: 1 },
  vec2f: { words: 2, alignment: 2 },
  vec2u: { words: 2, alignment: 2 },
  vec3f: { words: 3, alignment: 4 },
  vec4f: { words: 4, alignment: 4 },
};

export interface Struct<Field extends string = string> {
  fields: Record<Field, Type>;
}

interface List {
  element: Type;
  length: number | string | null;
}

export type Type = keyof typeof PRIMITIVES | Struct | List;

/** What is written to a struct. A field that is left out stays 0. */
export type Values<Field extends string> = Partial<Record<Field, Value>>;
type Value = number | ArrayLike<Value> | { [field: string]: Value | undefined };

export function struct<Field extends string>(fields: Record<Field, Type>): Struct<Field> {
  return { fields };
}

/**
 * `length` is a number or the name of a constant. A constant of 0 still leaves one element, since WGSL
 * has no empty array. With no length, the array ends a struct and fills the rest of the buffer.
 */
export function array(element: Type, length: number | string | null = null): List {
  return { element, length };
}

/** A number of words, or a formula for it in terms of constants. */
export type Amount = number | string;

function plus(a: Amount, b: Amount): Amount {
  return typeof a === "number" && typeof b === "number" ? a + b : `(${a} + ${b})`;
}

function times(a: Amount, b: Amount): Amount {
  return typeof a === "number" && typeof b === "number" ? a * b : `${a} * ${b}`;
}

function aligned(amount: Amount, alignment: number): Amount {
  if (typeof amount === "number") return Math.ceil(amount / alignment) * alignment;
  return alignment === 1 ? amount : `((${amount} + ${alignment - 1}) & -${alignment})`;
}

function alignmentOf(type: Type): number {
  if (typeof type === "string") return PRIMITIVES[type].alignment;
  return "element" in type
    ? alignmentOf(type.element)
    : Math.max(...Object.values(type.fields).map(alignmentOf));
}

/** A type's size and its fields' offsets, given the length that each constant stands for. */
export function measure(
  type: Type,
  lengthOf: (constant: string) => Amount,
): { words: Amount; offsets: Record<string, Amount> } {
  if (typeof type === "string") return { words: PRIMITIVES[type].words, offsets: {} };
  if ("element" in type) {
    const stride = aligned(measure(type.element, lengthOf).words, alignmentOf(type));
    return {
      words: times(typeof type.length === "string" ? lengthOf(type.length) : (type.length ?? 0), stride),
      offsets: {},
    };
  }
  const offsets: Record<string, Amount> = {};
  let end: Amount = 0;
  for (const [name, field] of Object.entries(type.fields)) {
    offsets[name] = aligned(end, alignmentOf(field));
    end = plus(offsets[name], measure(field, lengthOf).words);
  }
  return { words: aligned(end, alignmentOf(type)), offsets };
}

function lengthsIn(constants: Constants): (constant: string) => number {
  return (name) => {
    if (!(name in constants)) throw new Error(`a layout needs the constant ${name}`);
    return Math.max(Number(constants[name]), 1);
  };
}

/** An array with no length counts for nothing. */
export function wordsOf(type: Type, constants: Constants): number {
  return measure(type, lengthsIn(constants)).words as number;
}

export function offsetsOf<Field extends string>(
  type: Struct<Field>,
  constants: Constants,
): Record<Field, number> {
  return measure(type, lengthsIn(constants)).offsets as Record<Field, number>;
}

type Writer = (into: number[] | Float32Array | Uint32Array, at: number, value: Value) => void;

/** Works the offsets out once, for a table of many rows. */
export function writerOf(type: Type, constants: Constants): Writer {
  if (type === "f32" || type === "u32") {
    return (into, at, value) => {
      into[at] = value as number;
    };
  }
  if (typeof type === "string" || "element" in type) {
    const element = typeof type === "string" ? "f32" : type.element;
    const [write, stride] = [writerOf(element, constants), wordsOf(array(element, 1), constants)];
    return (into, at, value) => {
      const items = value as ArrayLike<Value>;
      for (let index = 0; index < items.length; index++) write(into, at + index * stride, items[index]);
    };
  }
  const fields = Object.entries(offsetsOf(type, constants)).map(([name, offset]) => ({
    name,
    offset,
    write: writerOf(type.fields[name], constants),
  }));
  return (into, at, value) => {
    for (const { name, offset, write } of fields) {
      const field = (value as Values<string>)[name];
      if (field !== undefined) write(into, at + offset, field);
    }
  };
}

/** The words of a struct. They are all floats or all whole numbers, and the caller says which. */
export function pack<Field extends string>(
  type: Struct<Field>,
  constants: Constants,
  values: Values<NoInfer<Field>>,
): number[] {
  const words = Array<number>(wordsOf(type, constants)).fill(0);
  writerOf(type, constants)(words, 0, values);
  return words;
}

/** The WGSL for those of `structs` that `code` names, and for the structs inside them. */
export function declarations(structs: Record<string, Struct>, code: string): string {
  const named = new Set(code.replace(/\/\/.*/g, "").match(/\w+/g));
  const needed = new Set(Object.keys(structs).filter((name) => named.has(name)));
  function spell(type: Type): string {
    if (typeof type === "string") return type;
    if ("element" in type) {
      const length = type.length === null ? "" : `, max(${type.length}, 1u)`;
      return `array<${spell(type.element)}${length}>`;
    }
    const name = Object.keys(structs).find((each) => structs[each] === type) as string;
    needed.add(name);
    return name;
  }
  // A set's loop also visits what is added during it.
  return Array.from(needed.values(), (name) => {
    const fields = Object.entries(structs[name].fields).map(([field, type]) => `${field}: ${spell(type)}`);
    return `struct ${name} { ${fields.join(", ")} }`;
  }).join("\n");
}
