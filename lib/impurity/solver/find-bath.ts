// The bath of a Hamiltonian as a typed object. Each topology proposes a bath and an order of the levels, and
// the first proposal that gives back the Hamiltonian's own matrices wins.
import type { Complex } from '../../linalg/complex';
import type { Matrix } from '../../linalg/matrix';
import { range } from '../../runtime/range';
import type { Bath } from '../baths/bath';
import { HybridBath, NormalBath } from '../baths/level-baths';
import { entriesOf, squareMatrix } from '../baths/one-body';
import { GeneralBath } from '../baths/replica-baths';
import type { Model } from './model';
import { ROUNDING } from './symmetries';
import type { OneBody } from './one-body';
import { connectedLevels, packReplicas } from './replicas';

interface Proposal {
  readonly bath: Bath;
  /** The Hamiltonian's level for each level of the bath. */
  readonly order: readonly number[];
}

interface Layout extends Pick<Bath, 'mode' | 'nspin' | 'norb' | 'levels'> {
  readonly h: Matrix;
  readonly hopping: Matrix;
}

export function findBath(model: Model, { local, bath: h, hopping }: OneBody): Bath | undefined {
  const { mode } = model;
  const { norb, levels } = model.electrons;
  if (levels === 0) return undefined;
  const layout: Layout = {
    mode,
    nspin: mode === 'superc' || model.symmetries.isSpinSymmetric ? 1 : 2,
    norb,
    levels,
    h,
    hopping,
  };
  const orbitals = range(levels).map(
    (k) => entriesOf(hopping).find(([, level]) => level % levels === k)?.[0],
  );
  const pack = (groups: number[][]) =>
    packReplicas(
      groups,
      orbitals.map((row) => (row === undefined ? row : row % norb)),
      norb,
    );
  const asNormal = () => {
    const replicas = entriesOf(local).every(([i, j]) => i % norb === j % norb)
      ? pack(range(levels).map((k) => [k]))
      : undefined;
    return (
      replicas &&
      levelBath(
        layout,
        'normal',
        range(norb).map((a) => replicas.map((replica) => replica[a])),
      )
    );
  };
  const asHybrid = () =>
    levelBath(
      layout,
      'hybrid',
      range(norb).map(() => range(levels)),
    );
  const asGeneral = () => {
    const replicas = pack(
      connectedLevels(
        levels,
        entriesOf(h).map(([i, j]) => [i % levels, j % levels]),
      ),
    );
    return replicas && generalBath(layout, replicas);
  };
  for (const propose of [asNormal, asHybrid, asGeneral]) {
    const proposal = propose();
    if (proposal && reproduces(proposal, layout)) return proposal.bath;
  }
  return undefined;
}

function levelBath(
  { mode, nspin, norb, levels, h, hopping }: Layout,
  topology: 'normal' | 'hybrid',
  byOrbital: number[][],
): Proposal {
  const table = (entry: (s: number, a: number, k: number) => Complex) =>
    range(nspin).map((s) => byOrbital.map((list, a) => list.map((k) => entry(s, a, k).re)));
  const ofLevels = (entry: (s: number, k: number) => Complex) =>
    table((s, _, k) => entry(s, k)).map((rows) => (topology === 'normal' ? rows : rows[0]));
  const bath = new (topology === 'normal' ? NormalBath : HybridBath)({
    energies: ofLevels((s, k) => h.get(s * levels + k, s * levels + k)),
    hoppings: table((s, a, k) => hopping.get(s * norb + a, s * levels + k)),
    pairings: mode === 'superc' ? ofLevels((_, k) => h.get(k, levels + k)) : undefined,
    spinFlips:
      mode === 'nonsu2' ? table((s, a, k) => hopping.get(s * norb + a, (1 - s) * levels + k)) : undefined,
  });
  return { bath, order: topology === 'normal' ? byOrbital.flat() : byOrbital[0] };
}

/** The basis has a matrix for each real and each imaginary part that some replica has. */
function generalBath(
  { mode, nspin, norb, levels, h, hopping }: Layout,
  replicas: number[][],
): Proposal | undefined {
  const size = mode === 'superc' ? 2 * norb : nspin * norb;
  const indexIn = (replica: number[], i: number) => Math.floor(i / norb) * levels + replica[i % norb];
  const elements = range(mode === 'superc' ? norb : size)
    .flatMap((i) =>
      range(size)
        .slice(i)
        .flatMap((j) => (['re', 'im'] as const).map((part) => ({ i, j, part }))),
    )
    .map(({ i, j, part }) => ({
      i,
      j,
      part,
      values: replicas.map((r) => h.get(indexIn(r, i), indexIn(r, j))[part]),
    }))
    .filter(({ values }) => values.some((value) => value !== 0));
  if (elements.length === 0) return undefined;
  const basis = elements.map(({ i, j, part }) => {
    const [re, im] = part === 're' ? [1, 0] : [0, 1];
    const entries: [number, number, Complex][] = [
      [i, j, { re, im }],
      [j, i, { re, im: -im }],
    ];
    if (mode === 'superc' && j < norb)
      entries.push([norb + i, norb + j, { re: -re, im }], [norb + j, norb + i, { re: -re, im: -im }]);
    return squareMatrix(size, (row, col) => entries.find(([r, c]) => r === row && c === col)?.[2] ?? 0);
  });
  const bath = new GeneralBath({
    basis,
    coefficients: replicas.map((_, p) => elements.map(({ values }) => values[p])),
    hoppings: replicas.map((replica) =>
      range(nspin * norb).map((i) => hopping.get(i, indexIn(replica, i)).re),
    ),
    mode,
    nspin,
  });
  return { bath, order: replicas.flat() };
}

function reproduces({ bath, order }: Proposal, { levels, h, hopping }: Layout): boolean {
  const indexOf = (k: number) => k - (k % levels) + order[k % levels];
  const values = bath.values();
  const rests = [h, hopping].map((matrix) =>
    range(matrix.rows).map((i) => range(matrix.cols).map((j) => matrix.get(i, j))),
  );
  const largest = () => rests.flat(2).reduce((most, { re, im }) => Math.max(most, Math.hypot(re, im)), 0);
  const tolerance = 100 * ROUNDING * largest();
  for (const { parameter, isHopping, row, col, weight } of bath.terms()) {
    const entries = isHopping ? rests[1][row] : rests[0][indexOf(row)];
    const { re, im } = entries[indexOf(col)];
    entries[indexOf(col)] = {
      re: re - values[parameter] * weight.re,
      im: im - values[parameter] * weight.im,
    };
  }
  return largest() <= tolerance;
}
