// The header lists the degeneracies without their R. They follow the order in which the R vectors first appear,
// unless the lines have been reordered since. The Wigner-Seitz cell has deg(0) = 1 and deg(−R) = deg(R), which
// tells whether an order can be right.
import type { Line } from '../../../io/text-reader';
import { warn } from '../../../runtime/warnings';
import type { ElementList } from './element-list';

/** The degeneracy of each R of the table. `end` is the last line. */
export function assignDegeneracies(
  list: ElementList,
  listed: readonly number[],
  end: Line,
): readonly number[] {
  const { table, isScattered } = list;
  if (listed.every((degeneracy) => degeneracy === listed[0])) return listed;

  const lacksOrigin = table.find(0) === undefined && table.count < listed.length;
  const keys = Float64Array.from(lacksOrigin ? [...table.keys, 0] : table.keys).sort();
  const positions = Array.from(keys, (key) => table.find(key) ?? table.count);
  const ascending = [...listed];
  positions.forEach((r, n) => (ascending[r] = listed[n]));
  const canBeRight = (degeneracies: readonly number[]): boolean =>
    positions.every(
      (r, n) => degeneracies[r] === (keys[n] === 0 ? 1 : degeneracies[table.find(-keys[n]) ?? r]),
    );
  const isInOrder = table.keys.every((key, r) => r === 0 || key > table.keys[r - 1]);
  const remedy = 'Divide the elements by their degeneracies, and set those to 1';

  if (table.count < listed.length) {
    if (keys.length === listed.length && isInOrder && canBeRight(ascending)) return ascending;
    throw end.error(
      `the file ends before ${listed.length - table.count} of its ${listed.length} R vectors. It is cut short, ` +
        `or leaves out all zeros of an R, which hides whose degeneracies the header lists. ${remedy}`,
    );
  }
  if (ascending.every((degeneracy, r) => degeneracy === listed[r])) return listed;
  const [fitsListed, fitsAscending] = [canBeRight(listed), canBeRight(ascending)];
  if (!isScattered && (fitsListed || !fitsAscending)) return listed;
  if (fitsListed !== fitsAscending) {
    const order = fitsListed ? 'the R vectors as they first appear' : 'ascending R, as Wannier90 lists them';
    const cause = 'the order of the lines does not tell whose degeneracies the header lists';
    warn('AMBIGUOUS_INPUT', `${table.file}: ${cause}. They are taken for ${order}. ${remedy}.`);
    return fitsListed ? listed : ascending;
  }
  throw end.error(
    `the lines of the R vectors are mixed, which hides whose degeneracies the header lists. ${remedy}`,
  );
}
