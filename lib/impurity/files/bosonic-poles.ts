// The pole files of χ and D. They hold excitation energies ω and the weights P_m |⟨n|O|m⟩|², without the factor
// 1 − exp(−βω). For a Hermitian O one list serves both signs of frequency; otherwise the channels alternate between
// poles at ω and at −ω. Off the diagonal, O = O_a + O_b.
import { TextReader } from '../../io/text-reader';
import { readOptions } from '../../runtime/options';
import { requireChoice, requirePositive } from '../../runtime/validate';
import type { Poles } from '../../solvers/poles';
import { susceptibilityOf } from '../solver/susceptibilities';
import { BOSONIC_NAMES, type EdipackBosonicName, excitonOrbitals } from './function-layout';
import type { EdipackFunctionOptions } from './functions';
import { FILE_OPTIONS, locateIn } from './location';
import { type PoleRecord, readRecord, reflected } from './pole-records';
import { type EdipackShape, indexPairs, readShape } from './shape';

const EXCITONS = BOSONIC_NAMES.filter((name) => name.startsWith('exctChi'));

/**
 * The poles of a susceptibility or of the phonon's D, from spinchimatrix.restart and its like. The matrix has the
 * rows of `readEdipackFunction`. The files lack `beta`, which must be that of the run.
 *
 * @example
 * require('node:fs').writeFileSync('dfmatrix.restart', 'T 1 1 1 0.5 (1,0)'); // a free phonon
 * const poles = await readEdipackBosonicPoles('.', 'impDph', 100, defaultBath(3));
 * GreensFunction.fromPoles(new MatsubaraMesh(100, 64, { statistics: 'boson' }), poles).get(0); // [[-4]]
 */
export async function readEdipackBosonicPoles(
  folder: string | URL,
  name: EdipackBosonicName,
  beta: number,
  shape: EdipackShape,
  options?: EdipackFunctionOptions,
): Promise<Poles[][]> {
  const given = readOptions(options, [...FILE_OPTIONS, 'orbitals'], 'readEdipackBosonicPoles');
  requireChoice(name, 'name', BOSONIC_NAMES);
  requirePositive(beta, 'beta');
  const { norb } = readShape(shape);
  const exciton = excitonOrbitals(name, norb, given.orbitals);
  const stem = name === 'impDph' ? 'dfmatrix' : `${name.split('_')[0].toLowerCase()}matrix`;
  const reader = await TextReader.open(locateIn(folder, given)(stem, 'restart'));

  const dim = name === 'impDph' ? 1 : norb;
  const matrices = (exciton ? EXCITONS : [name]).map((kind) =>
    indexPairs(dim).map(([a, b]) => {
      const element = `${kind}[${a}][${b}]`;
      const record = readRecord(reader, `the record of ${element}`);
      if (record && a > b)
        throw reader.error(`${element} has a record, as in a complex build. Read the .ed files`);
      if (!record && (a < b || (a === b && !exciton))) {
        throw reader.error(`${element} is absent. Check norb, and that the run computed it`);
      }
      return record;
    }),
  );
  reader.requireEnd(`the ${matrices.length * dim * dim} records of ${name} with norb = ${norb}`);

  const records = matrices[exciton ? EXCITONS.indexOf(name) : 0];
  const isHermitian = !exciton && name !== 'pairChi';
  const stored = (a: number, b: number) => responseOf(records[a * dim + b] as PoleRecord, beta, isHermitian);
  if (exciton) return [[stored(...exciton)]];
  if (name === 'impDph') return [[stored(0, 0).mul(-1)]];
  const diagonal = Array.from({ length: dim }, (_, a) => stored(a, a));
  return diagonal.map((row, a) =>
    diagonal.map((column, b) =>
      a === b ? row : stored(Math.min(a, b), Math.max(a, b)).add(row.add(column).mul(-1)).mul(0.5),
    ),
  );
}

/** A transition downwards is left out: the factor of the one upwards, from the lower state, includes it. */
function responseOf({ parts: [first, second] }: PoleRecord, beta: number, isHermitian: boolean): Poles {
  const [forward, backward] = isHermitian
    ? [first.add(second), first.add(second)]
    : [first, reflected(second)];
  return susceptibilityOf(forward, backward, (omega) =>
    Math.abs(beta * omega) < 1e-8 ? undefined : -Math.expm1(-beta * Math.max(omega, 0)),
  );
}
