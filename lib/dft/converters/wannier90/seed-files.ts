import { exists } from '../../../io/paths';

export interface SeedFiles {
  readonly settings: string;
  /** seed_hr.dat or seed_tb.dat. */
  readonly hamiltonian: string;
  readonly wsvec: string;
}

// Other programs add to the name, as in seed_hr.dat-sparse.
const HAMILTONIAN = /^(.*)_(?:hr|tb)\.dat([^/\\]*)$/s;

/** The seed, from the name of any of its files. */
export function stemOf(name: string): string {
  return HAMILTONIAN.exec(name)?.[1] ?? name.replace(/(?:_wsvec\.dat|\.inp)$/, '');
}

/** A Hamiltonian that `name` names is taken. Otherwise seed_hr.dat comes before seed_tb.dat. */
export async function filesOf(name: string): Promise<SeedFiles> {
  const stem = stemOf(name);
  const addition = HAMILTONIAN.exec(name)?.[2];
  const [hr, tb] = [`${stem}_hr.dat`, `${stem}_tb.dat`];
  const usual = !(await exists(hr)) && (await exists(tb)) ? tb : hr;
  return {
    settings: `${stem}.inp`,
    hamiltonian: addition === undefined ? usual : name,
    wsvec: `${stem}_wsvec.dat${addition ?? ''}`,
  };
}
