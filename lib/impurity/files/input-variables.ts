// inputED.conf: NAME=value on each line. Names are case-blind, and the first of two values counts.
import { closest, distance } from 'fastest-levenshtein';
import { parseLogical, parseReal } from '../../io/fortran-values';
import { type Line, TextReader } from '../../io/text-reader';
import { FockspaceError } from '../../runtime/errors';
import { describeValue } from '../../runtime/validate';
import type { WarningCode } from '../../runtime/warnings';
import {
  CHOICES,
  type EdipackVariables,
  FILE_NAMES,
  INTEGERS,
  LISTS,
  LOGICALS,
  REALS,
  SIDE_FILES,
  UNSUPPORTED,
  WITHOUT_EFFECT,
} from './input-names';

const KNOWN = [
  ...[INTEGERS, REALS, LOGICALS, CHOICES, LISTS].flatMap(Object.keys),
  ...Object.values(FILE_NAMES),
  ...SIDE_FILES,
  ...UNSUPPORTED,
  ...WITHOUT_EFFECT,
];
const POSITIVE = ['NORB', 'NSPIN', 'LMATS', 'LREAL', 'LFIT', 'NLOOP', 'NSUCCESS', 'BETA', 'CG_WEIGHT'];
const HIGHEST: Record<string, number> = { NORB: 9, NSPIN: 2, CG_WEIGHT: 3, CG_METHOD: 2 };
/** Before version 5.1, ULOC had this length whatever NORB was, as had other lists earlier. */
const PADDED_LENGTH = 5;

interface Assignment {
  readonly line: Line;
  readonly value: string;
}

type Warn = (code: WarningCode, message: string) => void;

/** An inputED.conf on its own, without the files beside it. */
export interface InputFile {
  readonly file: string;
  readonly variables: EdipackVariables;
  /** Whether ULOC has five entries for fewer orbitals, which EDIpack 6 would refuse. */
  readonly isPadded: boolean;
  /** The value of any known name, as it was written. */
  textOf(name: string): string | undefined;
  /** Whether a name has a value other than 0, F or NONE. */
  isOn(name: string): boolean;
  /** Warns at the line that sets this name. */
  warnOf(name: string, code: WarningCode, cause: string): void;
}

export async function readInputFile(file: string | URL, warn: Warn): Promise<InputFile> {
  const reader = await TextReader.open(file, /[!#%]/);
  const given = collectAssignments(reader, (message) => warn('IGNORED_INPUT', message));
  const variables = parseVariables(given, warn);
  const textOf = (name: string) => given.get(name)?.value;
  return {
    file: reader.file,
    variables,
    isPadded: variables.NORB < PADDED_LENGTH && textOf('ULOC')?.split(',').length === PADDED_LENGTH,
    textOf,
    isOn: (name) => !isOff(textOf(name) ?? 'none'),
    warnOf: (name, code, cause) =>
      warn(code, given.get(name)?.line.describe(cause) ?? `${reader.file}: ${cause}.`),
  };
}

function parseVariables(given: ReadonlyMap<string, Assignment>, warn: Warn): EdipackVariables {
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
      found ? readList(name, integers.NORB, found, warn) : new Array<number>(integers.NORB).fill(fallback),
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
      warn(line.describe(`the unknown name ${describeValue(name)} is ignored. ${guessAt(name)}`));
    } else if (first) {
      if (first.value !== value)
        warn(line.describe(`${name} is ignored, since line ${first.line.number} sets it`));
    } else {
      if (UNSUPPORTED.includes(name) && !isOff(value))
        warn(line.describe(`${name} is ignored. Add its terms to the model yourself`));
      given.set(name, { line, value });
    }
  }
  if (given.size > 0) return given;
  throw new FockspaceError('PARSE_ERROR', `${reader.file} sets none of EDIpack's variables. Check the path.`);
}

/** A program that calls EDIpack keeps its own variables in the same file. */
function guessAt(name: string): string {
  const nearest = closest(name.slice(0, 64), KNOWN);
  const isNear = distance(name.slice(0, 64), nearest) <= Math.min(2, name.length / 3);
  return `It may belong to the program that calls EDIpack${isNear ? `, or be a misspelling of ${nearest}` : ''}`;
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

function readList(name: string, norb: number, { line, value }: Assignment, warn: Warn): number[] {
  const values = value.split(',').map((word) => line.real(word.trim(), name));
  // The missing entries may repeat the last one or take the default, which is the same only for G_PH=0.
  if (name === 'G_PH' && values.every((entry) => entry === 0)) return new Array<number>(norb).fill(0);
  const isPaddedWithZeros = values.slice(norb).every((entry) => entry === 0);
  if (values.length >= norb && (isPaddedWithZeros || values.length === PADDED_LENGTH)) {
    if (!isPaddedWithZeros)
      warn(
        'IGNORED_INPUT',
        line.describe(`the entries of ${name} after the first NORB = ${norb} are ignored`),
      );
    return values.slice(0, norb);
  }
  throw line.error(`expected NORB = ${norb} numbers for ${name}, between commas, but found ${values.length}`);
}
