// The impurity problem of each inequivalent site: the caller's interaction and bath, and the lattice's local part.
import type { GreensFunction } from '../../greens/greens-function';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireFinite, requireArray } from '../../runtime/validate';
import { ANDERSON_PARAMETERS, type AndersonParameters } from '../anderson-model';
import { type Bath, requireBath } from '../baths/bath';
import { blockOf, fromBlocks } from '../baths/one-body';
import { range } from '../baths/tables';
import type { DmftLattice } from './lattice';

/** An impurity in the loop. `bath` and, in a search, `chemicalPotential` are where the loop starts. */
export type DmftImpurity = Omit<AndersonParameters, 'local' | 'pairing' | 'bath'> & { readonly bath: Bath };

export type Site = DmftImpurity & { readonly local: Matrix; readonly pairing?: Matrix };

/** The share of Δ that may lie in elements which the bath cannot have. */
const NEGLIGIBLE = 1e-3;

export function readSites(lattice: DmftLattice, impurities: DmftImpurity | readonly DmftImpurity[]): Site[] {
  const list = (
    Array.isArray(impurities)
      ? requireArray(impurities, 'the impurities')
      : range(lattice.sites).map(() => impurities)
  ) as DmftImpurity[];
  if (list.length !== lattice.sites) {
    throw invalidArgument(`one for all, or a list of ${lattice.sites},`, 'the impurities', impurities);
  }
  const sites = list.map((impurity, site): Site => {
    const given = readOptions<AndersonParameters>(impurity, ANDERSON_PARAMETERS, 'the impurity');
    if (given.local !== undefined || given.pairing !== undefined) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'In DMFT, local and pairing belong to the lattice. Put them in its H(k), or in its option local.',
      );
    }
    const bath = requireBath(given.bath, 'bath');
    if (bath.norb !== lattice.orbitals) {
      const counts = `The bath has ${bath.norb} orbitals, but a site of the lattice ${lattice.orbitals}`;
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${counts}. Check norb, and the lattice's bandwidths, scales, sites or basis.`,
      );
    }
    const common = {
      ...given,
      bath,
      chemicalPotential: requireFinite(given.chemicalPotential ?? 0, 'chemicalPotential'),
    };
    const h = lattice.localHamiltonian({ site, pairing: bath.mode === 'superc' });
    if (bath.mode !== 'superc') return { ...common, local: h, pairing: undefined };
    const local = fromBlocks(blockOf(h, 0, 0), undefined, undefined, blockOf(h, 1, 1).transpose().mul(-1));
    return { ...common, local, pairing: blockOf(h, 0, 1) };
  });
  const shared = ({ chemicalPotential, bath }: Site) => `${chemicalPotential} ${bath.mode === 'superc'}`;
  if (sites.every((site) => shared(site) === shared(sites[0]))) return sites;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    'Give all sites the same chemicalPotential, and pairing in all baths or in none.',
  );
}

/** A fit would silently drop the elements of Δ that its bath cannot have. */
export function requireRepresentable(delta: GreensFunction, bath: Bath): void {
  const { norb, mode, nspin, topology } = bath;
  const requireSmall = (part: GreensFunction, cause: string, remedy: string) => {
    if (part.distance(0) <= NEGLIGIBLE * delta.distance(0) + 1e-9) return;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The lattice ${cause}, which a ${bath.toString()} cannot imitate. Use ${remedy}.`,
    );
  };
  const [up, down] = [range(norb), range(norb).map((a) => a + norb)];
  if (mode === 'normal') {
    requireSmall(delta.submatrix(up, down), 'mixes the spins', "the mode 'nonsu2'");
    if (nspin === 1)
      requireSmall(delta.submatrix(up).sub(delta.submatrix(down)), 'tells the spins apart', 'nspin: 2');
  }
  for (const a of topology === 'normal' ? up : []) {
    for (const b of range(a)) {
      requireSmall(
        delta.submatrix([a, a + norb], [b, b + norb]),
        `couples orbitals ${b} and ${a}`,
        'a hybrid, replica or general bath',
      );
    }
  }
}
