// H(R) from seed_hr.dat, seed_tb.dat or a sparse file of WannierTools. As zeros may be left out, a file that is cut
// short shows only in its counts, and in elements that lack their Hermitian partners.
import type { Line } from '../../../io/text-reader';
import { warn } from '../../../runtime/warnings';
import type { Conversion } from '../conversion';
import { assignDegeneracies } from './degeneracies';
import { ElementList } from './element-list';
import { findAsymmetry } from './hermiticity';
import type { HoppingTable } from './hoppings';
import { type HrHeader, readHrHeader } from './hr-header';

export interface HrFile {
  readonly table: HoppingTable;
  /** Whether it lists every element, as Wannier90 does. */
  readonly isComplete: boolean;
}

/** H must be Hermitian within `tolerance`. */
export async function readHrFile(conversion: Conversion, file: string, tolerance: number): Promise<HrFile> {
  const { pace } = conversion;
  const reader = await conversion.open(file);
  const header = await readHrHeader(conversion, reader);
  const list = await ElementList.read(conversion, reader, header);
  const { table } = list;
  const end = reader.here();
  const isSparse = header.elements !== undefined;
  if (isSparse && list.length !== header.elements) throw wrongLength(header, list, end);

  const degeneracies = assignDegeneracies(list, header.degeneracies ?? [], end);
  for (let r = 0; r < table.count; r++) {
    const degeneracy = degeneracies[r] ?? 1;
    if (degeneracy === 1) continue;
    const matrix = table.matrixAt(r);
    for (let n = 0; n < matrix.length; n++) matrix[n] /= degeneracy;
    if (pace.isDue) await pace.rest('reading', r);
  }

  const isComplete = !isSparse && list.isDense && table.count === header.count;
  const mayBeCutShort = !isSparse && !isComplete && list.hasNoGaps;
  const asymmetry = await findAsymmetry(conversion, table, tolerance);
  if (asymmetry && mayBeCutShort) {
    throw end.error(
      `the file ends before the last of its ${header.count} R vectors is complete. It is cut short`,
    );
  }
  if (asymmetry) throw asymmetry;
  if (isComplete && table.size > 1 && table.find(0) === undefined) {
    throw table.lineOf(table.count - 1).error('the list of R vectors ends without R = (0, 0, 0)');
  }
  const lack = describeLack(header, list, mayBeCutShort);
  if (lack) {
    const remedy =
      'The rest is taken as 0. Check the counts in the header, and that the file is not cut short';
    warn('AMBIGUOUS_INPUT', end.describe(`${lack}. ${remedy}`));
  }
  return { table, isComplete };
}

function wrongLength({ elements }: HrHeader, { length }: ElementList, end: Line): Error {
  return end.error(
    `the header is that of a sparse file of WannierTools with ${elements} elements, but ${length} follow. ` +
      'The file is cut short, a count is wrong, or a seed_hr.dat lacks its degeneracies',
  );
}

/** What is left out, if that may as well be damage as zeros. */
function describeLack(header: HrHeader, list: ElementList, mayBeCutShort: boolean): string | undefined {
  const { table, highestOrbital } = list;
  const { size, count = 0, elements } = header;
  if (highestOrbital < size) return `no line names Wannier function ${size}`;
  // The origin is left out whenever all levels are 0.
  const known = table.count + Number(table.find(0) === undefined);
  if (elements === undefined && known < count)
    return `the file ends after ${table.count} of ${count} R vectors`;
  if (mayBeCutShort && list.listsZeros) return 'the file lists zeros, but ends before its last element';
  return undefined;
}
