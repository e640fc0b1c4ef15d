// The columns of hamiltonian.restart for a normal or hybrid bath. Each is one row of nbath parameters.
import { range } from '../../runtime/range';
import type { EdipackShape } from './shape';

export interface Column {
  readonly title: string;
  /** Its numbers begin at row · nbath in the flat array. */
  readonly row: number;
}

export function levelColumns({ topology, mode, norb, nspin }: EdipackShape): Column[] {
  const ofLevels = mode === 'superc' ? ['Ek', 'Dk'] : ['Ek'];
  const ofHoppings = mode === 'nonsu2' ? ['Vak', 'Vbk'] : ['Vk'];
  const levelRows = nspin * (topology === 'hybrid' ? 1 : norb);
  const levels = (label: string, row: number) =>
    ofLevels.map((name, k) => ({ title: name + label, row: k * levelRows + row }));
  return range(nspin).flatMap((s) => [
    ...(topology === 'hybrid' ? levels(`_s${s + 1}`, s) : []),
    ...range(norb).flatMap((a) => {
      const [label, row] = [`_l${a + 1}_s${s + 1}`, s * norb + a];
      const first = ofLevels.length * levelRows + row;
      const hoppings = ofHoppings.map((name, k) => ({ title: name + label, row: first + k * nspin * norb }));
      return [...(topology === 'hybrid' ? [] : levels(label, row)), ...hoppings];
    }),
  ]);
}
