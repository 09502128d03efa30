// A user's formula in x. It is parsed into a tree, and only the operations listed here are ever carried out.
import jsep from "jsep";
import { InputError, messageOf } from "../base/errors.ts";

export type Formula = (x: number) => number;

const OPERATORS = new Map<string, (a: number, b: number) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", (a, b) => a ** b],
]);
const OF_ONE = new Map([
  ["sqrt", Math.sqrt],
  ["log", Math.log],
  ["exp", Math.exp],
]);
const OF_SEVERAL = new Map([
  ["min", Math.min],
  ["max", Math.max],
]);

const FORMULA_PARTS = [
  "numbers",
  "x",
  [...OPERATORS.keys()].join(" "),
  ...OF_ONE.keys(),
  ...OF_SEVERAL.keys(),
].join(", ");

/** Also bounds the depth of the tree. */
const MAX_LENGTH = 500;

// In JavaScript ^ is no power, and a sign binds tighter than any operator. To read -x^2 as -(x^2), the
// tree must show where brackets stood.
jsep.addBinaryOp("^", 11, true);
jsep.hooks.add("gobble-token", function (found) {
  if (this.char === "(") found.node = { type: "Brackets", inside: this.gobbleGroup() };
});

// It would also take a space for a comma, and so read max(2 x) as max(2, x).
jsep.hooks.add("after-expression", function ({ node }) {
  if (node && /[\w(.]/.test(this.char)) throw new Error("an operator such as * is missing");
});

type Node = jsep.CoreExpression | { type: "Brackets"; inside: jsep.Expression | false };

/** `option` is what messages call it. */
export function parseFormula(option: string, text: string): Formula {
  if (typeof text !== "string") throw new InputError(`'${option}' must be a formula, given as text`);
  if (text.length > MAX_LENGTH) throw new InputError(`'${option}' takes at most ${MAX_LENGTH} characters`);
  try {
    return compile(jsep(text.replace(/\s/g, " ")));
  } catch (error) {
    throw new InputError(
      `'${option}' ${JSON.stringify(text)} cannot be read: ${messageOf(error).replace(/^\w/, (first) => first.toLowerCase())}. A formula has ${FORMULA_PARTS}`,
    );
  }
}

function compile(expression: jsep.Expression): Formula {
  const node = expression as Node;
  switch (node.type) {
    case "Literal": {
      const { value } = node;
      if (typeof value === "number") return () => value;
      throw new Error(`${node.raw} is no number`);
    }
    case "Identifier":
      if (node.name === "x") return (x) => x;
      throw new Error(`"${node.name}" is unknown`);
    case "Brackets":
      if (node.inside) return compile(node.inside);
      throw new Error("a pair of brackets is empty");
    case "UnaryExpression":
      return combine(node.operator, () => 0, compile(node.argument));
    case "BinaryExpression": {
      const left = node.left as Node;
      if (node.operator !== "^" || left.type !== "UnaryExpression")
        return combine(node.operator, compile(node.left), compile(node.right));
      return compile({ ...left, argument: { ...node, left: left.argument } });
    }
    case "CallExpression":
      return call(String(node.callee.name ?? ""), node.arguments.map(compile));
    case "Compound":
      throw new Error(node.body.length === 0 ? "it is empty" : "it has several parts; decimals take a point");
    default:
      throw new Error("it holds more than arithmetic");
  }
}

function combine(operator: string, left: Formula, right: Formula): Formula {
  const operate = OPERATORS.get(operator);
  if (!operate) throw new Error(`"${operator}" is unknown`);
  return (x) => operate(left(x), right(x));
}

function call(name: string, parts: Formula[]): Formula {
  const [ofOne, ofSeveral] = [OF_ONE.get(name), OF_SEVERAL.get(name)];
  if (ofOne && parts.length === 1) return (x) => ofOne(parts[0](x));
  if (ofSeveral && parts.length > 1) return (x) => ofSeveral(...parts.map((part) => part(x)));
  if (ofOne || ofSeveral) throw new Error(`${name} takes ${ofOne ? "one value" : "two values or more"}`);
  throw new Error(name === "x" || name === "" ? "a * is missing before a bracket" : `"${name}" is unknown`);
}
