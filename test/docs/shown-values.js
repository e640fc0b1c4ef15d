// The values that examples show in their comments. docs/building.md states the convention.
const { inspect } = require('node:util');
const ts = require('typescript');

/** Prose begins with a letter, but not with a constant, and holds no bracket or number (the 2 of t2g is none). */
const isProse = (comment) =>
  /^(?!(true|false|null|undefined|NaN|Infinity|i)\b)\p{L}/u.test(comment) &&
  !/[[{π]|(?<![\p{L}\d])\d/u.test(comment);

/** A number with fewer decimals than this is meant exactly, and must hold to `EXACT_DECIMALS`. */
const ROUNDED_DECIMALS = 3;
const EXACT_DECIMALS = 6;

const parse = (code) => ts.createSourceFile('example.js', code, ts.ScriptTarget.Latest, true);

class ShownNumber {
  constructor(text) {
    const [, fraction = '', exponent = 0] = /^-?\d*(?:\.(\d*))?(?:e(.+))?$/.exec(text);
    const decimals = fraction.length < ROUNDED_DECIMALS ? EXACT_DECIMALS : fraction.length;
    this.value = Number(text);
    this.tolerance = 0.5 * 10 ** (Number(exponent) - decimals);
  }

  matches(actual) {
    if (typeof actual?.re === 'number')
      return this.matches(actual.re) && Math.abs(actual.im) <= this.tolerance;
    return typeof actual === 'number' && Math.abs(actual - this.value) <= this.tolerance;
  }
}

const CONSTANTS = new Map(
  [true, false, null, undefined, NaN, Infinity, -Infinity].map((x) => [String(x), x]),
);

function literalOf(node) {
  const text = node.getText();
  if (ts.isStringLiteral(node)) return node.text;
  if (ts.isArrayLiteralExpression(node)) return node.elements.map(literalOf);
  if (ts.isObjectLiteralExpression(node) && node.properties.every(ts.isPropertyAssignment)) {
    return Object.fromEntries(
      node.properties.map(({ name, initializer }) => [name.text, literalOf(initializer)]),
    );
  }
  if (/^-?\d+n$/.test(text)) return BigInt(text.slice(0, -1));
  if (/^-?\d+(\.\d+)?(e-?\d+)?$/.test(text)) return new ShownNumber(text);
  if (CONSTANTS.has(text)) return CONSTANTS.get(text);
  throw new SyntaxError(`${text} is no literal`);
}

/** The list that a text such as `1, 'a'` gives, or undefined. */
function literalsIn(text) {
  const { statements, parseDiagnostics } = parse(`[${text}]`);
  if (parseDiagnostics.length > 0 || statements.length !== 1) return undefined;
  try {
    return literalOf(statements[0].expression);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The values of a comment of the form `formula = values: words`, in which formula and words are optional. */
function valuesIn(comment) {
  for (const start of comment.matchAll(/^| = /g)) {
    const rest = comment.slice(start.index + start[0].length);
    for (const end of rest.matchAll(/: |$/g)) {
      const values = literalsIn(rest.slice(0, end.index));
      if (values) return values;
    }
  }
  return undefined;
}

/** Whether a value from record-values.js is the one shown. */
function matches(shown, actual) {
  if (shown instanceof ShownNumber) return shown.matches(actual);
  if (shown === null || typeof shown !== 'object') return Object.is(shown, actual);
  if (actual === null || typeof actual !== 'object' || Array.isArray(shown) !== Array.isArray(actual))
    return false;
  const keys = Object.keys(shown);
  return keys.length === Object.keys(actual).length && keys.every((key) => matches(shown[key], actual[key]));
}

function* nodesOf(node) {
  yield node;
  for (const child of node.getChildren()) if (!ts.isJSDoc(child)) yield* nodesOf(child);
}

const isLog = (node) => ts.isCallExpression(node) && node.expression.getText() === 'console.log';

/** The statement, rewritten so that it also passes its values to `recordShown`. */
function recording(statement, id) {
  const record = (values) => `recordShown(${JSON.stringify(id)}, ${values})`;
  if (ts.isVariableStatement(statement)) {
    const declared = [...nodesOf(statement.declarationList.declarations.at(-1).name)];
    const names = declared.filter((node) => ts.isIdentifier(node) && node.parent.name === node);
    return `${statement.getText()} ${record(names.map(({ text }) => text))};`;
  }
  const { expression } = statement;
  const values = isLog(expression) ? expression.arguments : [expression];
  return `${record(values.map((value) => value.getText()))};`;
}

/**
 * Finds what an example claims. `code` is the example, rewritten to record the values; `claims` has each comment's
 * `place` and `values`; `faults` names the comments that are neither prose nor a value.
 */
function claimsOf({ place, code }) {
  const source = parse(code);
  const [file, lineBeforeCode] = place.split(':');
  const lineAt = (position) => source.getLineAndCharacterOfPosition(position).line;
  const nodes = [...nodesOf(source)];
  const statements = nodes.filter((node) => ts.isExpressionStatement(node) || ts.isVariableStatement(node));
  const ends = new Set(nodes.filter((node) => node.getWidth() > 0).map((node) => node.end));
  const comments = [...ends].flatMap((end) => ts.getTrailingCommentRanges(code, end) ?? []);

  const placeAt = (position) => `${file}:${Number(lineBeforeCode) + 1 + lineAt(position)}`;

  const claims = comments
    .map(({ pos, end }) => ({ pos, comment: code.slice(pos + '//'.length, end).trim() }))
    .filter(({ comment }) => !isProse(comment))
    .map(({ pos, comment }) => ({
      place: placeAt(pos),
      comment,
      values: valuesIn(comment),
      statement: statements.findLast((node) => lineAt(node.end) === lineAt(pos)),
    }));
  for (const statement of statements.filter(({ expression }) => expression && isLog(expression))) {
    const comment = /^(\n *\/\/ .*)+/
      .exec(code.slice(statement.end))?.[0]
      .replace(/^ *\/\/ /gm, '')
      .slice(1);
    if (comment) claims.push({ place: placeAt(statement.end), comment, values: [comment], statement });
  }

  const isUsable = ({ statement, values }) => statement && values;
  let recordingCode = code;
  // From the end, so that an edit does not move the statements still to come.
  for (const { statement, place } of claims
    .filter(isUsable)
    .sort((a, b) => b.statement.end - a.statement.end)) {
    recordingCode =
      recordingCode.slice(0, statement.getStart()) +
      recording(statement, place) +
      recordingCode.slice(statement.end);
  }
  return {
    code: recordingCode,
    claims: claims.filter(isUsable),
    faults: claims
      .filter((claim) => !isUsable(claim))
      .map(({ place, comment }) => `${place}: "${comment}" is neither prose nor the value of a statement`),
  };
}

/** A line for each claim that the recorded values do not bear out. */
const brokenClaims = (claims, recorded) =>
  claims
    .filter(({ place, values }) => !matches(values, recorded[place]))
    .map(({ place, comment }) => {
      const found = recorded[place]?.map((value) => inspect(value, { depth: null, breakLength: Infinity }));
      return `${place}: shows ${comment}, but ${found ? `is ${found.join(', ')}` : 'is never reached'}`;
    });

module.exports = { brokenClaims, claimsOf };
