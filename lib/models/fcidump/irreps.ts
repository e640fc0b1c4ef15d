// ORBSYM labels the orbitals by irreps of D2h or a subgroup. Each bit of a label, counted from 0, is a parity.
import { n, sum } from '../../expression';
import type { FixedQuantity } from '../../loperator/fix';
import { invalidArgument } from '../../runtime/validate';
import type { Header } from './header';
import type { IntegralClass } from './integrals';
import { lineOf, type Records } from './records';
import type { SpinLayout } from './spin-layout';

/** An integral that breaks the symmetry by less is rounding noise. It moves the energies by its square. */
const NOISE = 1e-6;

const BITS = [1, 2, 4];

export interface Restriction {
  readonly fix: FixedQuantity[];
  /** Those that keep the symmetry. */
  readonly integrals: IntegralClass[];
}

export function restrictToIrrep(
  irrep: number,
  integrals: readonly IntegralClass[],
  { header, records, layout }: { header: Header; records: Records; layout: SpinLayout },
): Restriction {
  const line = header.lineOf('ORBSYM');
  const labels = header.integers('ORBSYM') ?? [];
  if (labels.length !== header.integer('NORB')) {
    throw line.error(
      `the option irrep needs NORB=${header.integer('NORB')} labels in ORBSYM, not ${labels.length}`,
    );
  }
  // Molpro and Psi4 count from 1. PySCF counts from 0, and adds multiples of 10 in linear molecules.
  const numberings = [
    { first: 1, bitsOf: (label: number) => label - 1 },
    { first: 0, bitsOf: (label: number) => label % 10 },
  ].filter(({ bitsOf }) => labels.every((label) => bitsOf(label) >= 0 && bitsOf(label) < 8));
  if (numberings.length === 0 || header.has('NPROP')) {
    throw line.error('the option irrep needs the labels of D2h or a subgroup in ORBSYM');
  }
  const readings = numberings.map(({ first, bitsOf }) => {
    const bitsAt = (index: number) => (index < 0 ? 0 : bitsOf(labels[layout.placeOf(index)]));
    const breaks = ({ first: { indices } }: IntegralClass) =>
      indices.reduce((all, k) => all ^ bitsAt(k), 0) !== 0;
    const culprit = integrals.find((one) => breaks(one) && Math.hypot(one.value.re, one.value.im) > NOISE);
    return { first, bitsAt, breaks, culprit };
  });
  const { first, bitsAt, breaks, culprit } = readings.find((reading) => !reading.culprit) ?? readings[0];
  if (culprit)
    throw lineOf(records, culprit.first).error('this integral breaks the symmetry that ORBSYM states');

  const modes = Array.from({ length: 2 * layout.orbitals }, (_, mode) => ({
    number: n(mode >> 1, mode % 2 === 0 ? 'up' : 'dn'),
    bits: bitsAt(layout.kind === 'restricted' ? mode >> 1 : mode),
  }));
  const occurring = modes.reduce((all, { bits }) => all | bits, 0);
  const wanted = irrep - first;
  if (wanted < 0 || wanted >= 8 || (wanted & ~occurring) !== 0) {
    throw invalidArgument(
      `a label that the orbitals can form, with ${first} for the trivial one`,
      'irrep',
      irrep,
    );
  }
  const fix = BITS.filter((bit) => occurring & bit).map((bit) => ({
    operator: sum(modes.filter(({ bits }) => bits & bit).map(({ number }) => number)),
    value: wanted & bit ? 1 : 0,
    modulo: 2,
  }));
  return { fix, integrals: integrals.filter((one) => !breaks(one)) };
}
