// The impurity problem of each inequivalent site: the caller's interaction and bath, and the lattice's local part.
import type { Expression } from '../../expression/expression';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireFinite, requireArray } from '../../runtime/validate';
import { ANDERSON_PARAMETERS, type AndersonParameters } from '../anderson-model';
import { type Bath, requireBath } from '../baths/bath';
import { blockOf, fromBlocks } from '../baths/one-body';
import { readInteraction } from '../interaction';
import type { DmftLattice } from './lattice';

/** An impurity in the loop. `bath` and, in a search, `chemicalPotential` are where the loop starts. */
export type DmftImpurity = Omit<AndersonParameters, 'local' | 'pairing' | 'bath'> & { readonly bath: Bath };

export type Site = DmftImpurity & { readonly local: Matrix; readonly pairing?: Matrix };

export function readSites(lattice: DmftLattice, impurities: DmftImpurity | readonly DmftImpurity[]): Site[] {
  const list = (
    Array.isArray(impurities)
      ? requireArray(impurities, 'the impurities')
      : range(lattice.sites).map(() => impurities)
  ) as DmftImpurity[];
  if (list.length !== lattice.sites) {
    throw invalidArgument(`one for all, or a list of ${lattice.sites},`, 'the impurities', impurities);
  }
  // Each is turned into an expression once, so that its warnings do not come with every solve.
  const interactions = new Map<AndersonParameters['interaction'], Expression>();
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
    const { interaction } = given;
    if (interaction !== undefined && !interactions.has(interaction))
      interactions.set(interaction, readInteraction(interaction, bath.norb));
    const common = {
      ...given,
      interaction: interactions.get(interaction),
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
