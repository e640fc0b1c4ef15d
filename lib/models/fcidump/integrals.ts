// A file lists one or more of the integrals that symmetry relates. All orbitals have
//   (ij|kl) = (kl|ij) = (ji|lk)* = (lk|ji)*,   h(i, j) = h(j, i)*,
// and real ones also have (ij|kl) = (ji|kl).
import type { Complex } from '../../linalg/complex';
import { warn } from '../../runtime/warnings';
import type { Header } from './header';
import { type FourIndices, type IntegralRecord, isConstant, lineOf, type Records } from './records';
import type { SpinLayout } from './spin-layout';

/** Lines for one integral may differ by this share of the largest value, as those of a grid do. Their mean counts. */
const NOISE = 1e-5;

interface Image {
  readonly indices: FourIndices;
  readonly isConjugate: boolean;
}

/** The integrals that one line stands for. */
export interface IntegralClass {
  readonly first: IntegralRecord;
  /** Each once. */
  readonly images: readonly Image[];
  /** That of the images that are not conjugate. */
  readonly value: Complex;
}

/** Whether (ij|kl) = (ji|kl), given i and j. */
type Exchange = (i: number, j: number) => boolean;

function imagesOf([i, j, k, l]: FourIndices, canExchange: Exchange): Image[] {
  const images: Image[] = [];
  const addWithConjugate = (p: number, q: number, r: number, s: number) =>
    images.push({ indices: [p, q, r, s], isConjugate: false }, { indices: [q, p, s, r], isConjugate: true });
  addWithConjugate(i, j, k, l);
  if (k < 0) return images;
  addWithConjugate(k, l, i, j);
  if (!canExchange(i, j)) return images;
  addWithConjugate(j, i, k, l);
  addWithConjugate(k, l, j, i);
  return images;
}

function keyOf(indices: FourIndices, size: number): number {
  return ((indices[0] * size + indices[1]) * size + indices[2] + 1) * size + indices[3] + 1;
}

/** Whether the file lists both (ij|kl) and (ji|kl) somewhere, as it must for real orbitals if it relies on less. */
function listsExchanged(records: readonly IntegralRecord[], size: number): boolean {
  const classOf = (indices: FourIndices) =>
    Math.min(...imagesOf(indices, () => false).map((image) => keyOf(image.indices, size)));
  const distinct = records.filter(({ indices: [i, j, k, l] }) => i !== j && k !== l);
  const listed = new Set(distinct.map(({ indices }) => classOf(indices)));
  return (
    distinct.length === 0 || distinct.some(({ indices: [i, j, k, l] }) => listed.has(classOf([j, i, k, l])))
  );
}

function exchangeOf(header: Header, records: Records, layout: SpinLayout, size: number): Exchange {
  const hasMomenta = header.has('KSYM') || (header.integers('NPROP') ?? []).some((count) => count > 1);
  if (header.isSet('IGENERAL') || hasMomenta || layout.kind === 'spinors') return () => false;
  if (records.complexForm) {
    if (layout.records.some(({ value }) => value.im !== 0) || listsExchanged(layout.records, size))
      return () => false;
    const cause = 'the values are written as complex, but are real and listed as those of real orbitals';
    warn(
      'AMBIGUOUS_INPUT',
      header.lineOf('NORB').describe(`${cause}, and were read so. If they are not, set IGENERAL=1`),
    );
  }
  // Orbitals with a definite Lz are real but for exp(i m φ).
  const lz = header.integers('SYMLZ') ?? [];
  return (i, j) => lz[layout.placeOf(i)] === lz[layout.placeOf(j)];
}

/** Of the one-body and the two-body integrals. */
export function collectIntegrals(header: Header, records: Records, layout: SpinLayout): IntegralClass[] {
  const size = 2 * layout.orbitals + 1;
  const canExchange = exchangeOf(header, records, layout, size);
  const listed = layout.records.filter((record) => !isConstant(record));
  const tolerance = NOISE * listed.reduce((largest, { value }) => Math.max(largest, Math.abs(value.re)), 0);
  const classes = new Map<
    number,
    { first: IntegralRecord; images: Image[]; value: Complex; count: number }
  >();
  for (const record of listed) {
    const all = imagesOf(record.indices, canExchange);
    const keys = all.map(({ indices }) => keyOf(indices, size));
    const key = Math.min(...keys);
    const { isConjugate } = all[keys.indexOf(key)];
    const isReal = all.some((image, k) => keys[k] === key && image.isConjugate !== isConjugate);
    if (isReal && Math.abs(record.value.im) > tolerance) {
      throw lineOf(records, record).error('this integral must be real, or H is not Hermitian');
    }
    const value = { re: record.value.re, im: isReal ? 0 : isConjugate ? -record.value.im : record.value.im };
    const known = classes.get(key);
    if (!known) {
      const images = all
        .filter((_, k) => keys.indexOf(keys[k]) === k)
        .map((image) => ({ indices: image.indices, isConjugate: image.isConjugate !== isConjugate }));
      classes.set(key, { first: record, images, value, count: 1 });
      continue;
    }
    const [re, im] = [value.re - known.value.re, value.im - known.value.im];
    if (Math.hypot(re, im) > tolerance) {
      throw lineOf(records, record).error(
        `this integral differs from that of line ${known.first.line}, which symmetry relates to it. Set IUHF=1 in the ` +
          'header if the file has a block for each spin, or IGENERAL=1 if the orbitals are complex',
      );
    }
    known.count++;
    known.value = { re: known.value.re + re / known.count, im: known.value.im + im / known.count };
  }
  return [...classes.values()];
}
