// inputED.conf: NAME=value on each line. Names are case-blind, and the first of two values counts.
import { closest } from 'fastest-levenshtein';
import { parseLogical, parseReal } from '../../io/fortran-values';
import { type Line, TextReader } from '../../io/text-reader';
import { FockspaceError } from '../../runtime/errors';
import { describeValue } from '../../runtime/validate';
import {
  CHOICES,
  type EdipackVariables,
  INTEGERS,
  LISTS,
  LOGICALS,
  REALS,
  UNSUPPORTED,
  WITHOUT_EFFECT,
} from './input-names';

const KNOWN = [
  ...[INTEGERS, REALS, LOGICALS, CHOICES, LISTS].flatMap(Object.keys),
  ...UNSUPPORTED,
  ...WITHOUT_EFFECT,
];
const POSITIVE = ['NORB', 'NSPIN', 'LMATS', 'LREAL', 'LFIT', 'NLOOP', 'NSUCCESS', 'BETA', 'CG_WEIGHT'];
const HIGHEST: Record<string, number> = { NORB: 9, NSPIN: 2, CG_WEIGHT: 3, CG_METHOD: 2 };

interface Assignment {
  readonly line: Line;
  readonly value: string;
}

export async function readVariables(
  file: string | URL,
  warn: (message: string) => void,
): Promise<EdipackVariables> {
  const given = collectAssignments(await TextReader.open(file, /[!#%]/), warn);
  const read = <Table extends object, Value>(
    defaults: Table,
    parse: (name: string, fallback: Table[keyof Table], found?: Assignment) => Value,
  ) =>
    Object.fromEntries(
      Object.entries(defaults).map(([name, fallback]) => [
        name,
        parse(name, fallback as Table[keyof Table], given.get(name)),
      ]),
    ) as Record<keyof Table, Value>;
  const integers = read(INTEGERS, (name, fallback, found) =>
    found ? inRange(found.line.integer(found.value, name, 0), name, found) : fallback,
  );
  return {
    ...integers,
    ...read(REALS, (name, fallback, found) =>
      found ? inRange(found.line.real(found.value, name), name, found) : fallback,
    ),
    ...read(LOGICALS, (name, fallback, found) => found?.line.logical(found.value, name) ?? fallback),
    ...read(CHOICES, (name, choices, found) => (found ? readChoice(name, choices, found) : choices[0])),
    ...read(LISTS, (name, fallback, found) =>
      found ? readList(name, integers.NORB, found) : new Array<number>(integers.NORB).fill(fallback),
    ),
  } as EdipackVariables;
}

function collectAssignments(reader: TextReader, warn: (message: string) => void): Map<string, Assignment> {
  const given = new Map<string, Assignment>();
  for (const line of reader) {
    const sign = line.text.indexOf('=');
    const name = line.text.slice(0, Math.max(sign, 0)).trim().toUpperCase();
    if (name === '')
      throw line.error(`expected NAME=value but found ${describeValue(line.text)}. Begin a comment with !`);
    const value = line.text
      .slice(sign + 1)
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2');
    const first = given.get(name);
    if (!KNOWN.includes(name)) {
      warn(
        line.describe(
          `the unknown name ${describeValue(name)} is ignored. The nearest is ${closest(name.slice(0, 64), KNOWN)}`,
        ),
      );
    } else if (first) {
      if (first.value !== value)
        warn(line.describe(`${name} is ignored, since line ${first.line.number} sets it`));
    } else {
      if (UNSUPPORTED.includes(name) && !isOff(value)) {
        const how = name === 'ED_READ_UMATRIX' ? 'with readEdipackInteraction' : 'yourself';
        warn(line.describe(`${name} is ignored. Add its terms to the model ${how}`));
      }
      given.set(name, { line, value });
    }
  }
  if (given.size > 0) return given;
  throw new FockspaceError('PARSE_ERROR', `${reader.file} sets none of EDIpack's variables. Check the path.`);
}

function isOff(value: string): boolean {
  return (
    /^none$/i.test(value) ||
    parseLogical(value) === false ||
    value.split(',').every((word) => parseReal(word.trim()) === 0)
  );
}

function inRange(value: number, name: string, { line }: Assignment): number {
  if (POSITIVE.includes(name) && value <= 0) throw line.error(`${name} must be positive, but is ${value}`);
  if (value > HIGHEST[name]) throw line.error(`${name} may be at most ${HIGHEST[name]}, but is ${value}`);
  return value;
}

function readChoice(name: string, choices: readonly string[], { line, value }: Assignment): string {
  if (choices.includes(value.toLowerCase())) return value.toLowerCase();
  throw line.error(`expected one of ${choices.join(', ')} for ${name} but found ${describeValue(value)}`);
}

function readList(name: string, norb: number, { line, value }: Assignment): number[] {
  const values = value.split(',').map((word) => line.real(word.trim(), name));
  if (values.length === norb) return values;
  throw line.error(`expected NORB = ${norb} numbers for ${name}, between commas, but found ${values.length}`);
}
