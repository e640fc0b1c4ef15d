// The impurity problem of each inequivalent site: the caller's interaction and bath, and the lattice's local part.
import type { Expression } from '../../expression/expression';
import { NdArray } from '../../io/nd-array';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireFinite, requireArray } from '../../runtime/validate';
import { ANDERSON_PARAMETERS, type AndersonParameters } from '../anderson-model';
import { type Bath, requireBath } from '../baths/bath';
import { blockOf, fromBlocks } from '../baths/one-body';
import { readInteraction } from '../interaction';
import { hashOf, type Identity } from './driver/identity';
import type { DmftLattice } from './lattice';
import type { ModelSettings } from './options';

/** An impurity in the loop. `bath` and, in a search, `chemicalPotential` are where the loop starts. */
export type DmftImpurity = Omit<AndersonParameters, 'local' | 'pairing' | 'bath'> & { readonly bath: Bath };

/** One for a solver such as `CtHybSolver`. The Δ of `bath`, if there is one, is that of the first iteration. */
export type ShellDmftImpurity = Omit<DmftImpurity, 'bath' | 'phonon'> & { readonly bath?: Bath };

export type Site = Omit<AndersonParameters, 'local' | 'pairing' | 'chemicalPotential'> & {
  readonly local: Matrix;
  readonly pairing?: Matrix;
  readonly chemicalPotential: number;
};
export type BathSite = Site & { readonly bath: Bath };

export function readSites(
  lattice: DmftLattice,
  impurities: ShellDmftImpurity | readonly ShellDmftImpurity[],
  needsBaths: boolean,
): Site[] {
  const list = (
    Array.isArray(impurities)
      ? requireArray(impurities, 'the impurities')
      : range(lattice.sites).map(() => impurities)
  ) as ShellDmftImpurity[];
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
    const bath = needsBaths || given.bath !== undefined ? requireBath(given.bath, 'bath') : undefined;
    if (bath && bath.norb !== lattice.orbitals) {
      const counts = `The bath has ${bath.norb} orbitals, but a site of the lattice ${lattice.orbitals}`;
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${counts}. Check norb, and the lattice's bandwidths, scales, sites or basis.`,
      );
    }
    const { interaction } = given;
    if (interaction !== undefined && !interactions.has(interaction))
      interactions.set(interaction, readInteraction(interaction, lattice.orbitals));
    const common = {
      ...given,
      interaction: interactions.get(interaction),
      bath,
      chemicalPotential: requireFinite(given.chemicalPotential ?? 0, 'chemicalPotential'),
    };
    const h = lattice.localHamiltonian({ site, pairing: bath?.mode === 'superc' });
    if (bath?.mode !== 'superc') return { ...common, local: h, pairing: undefined };
    const local = fromBlocks(blockOf(h, 0, 0), undefined, undefined, blockOf(h, 1, 1).transpose().mul(-1));
    return { ...common, local, pairing: blockOf(h, 0, 1) };
  });
  const shared = ({ chemicalPotential, bath }: Site) => `${chemicalPotential} ${bath?.mode === 'superc'}`;
  if (sites.every((site) => shared(site) === shared(sites[0]))) return sites;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    'Give all sites the same chemicalPotential, and pairing in all baths or in none.',
  );
}

/** The parts of a checkpoint's identity that do not depend on the solver. In a search, μ is only a first guess. */
export function modelIdentity(
  lattice: DmftLattice,
  sites: readonly Site[],
  settings: ModelSettings,
): Identity {
  const { isBethe, kinds, hopping, weights } = lattice.bands;
  const numbers = (data: Float64Array) => new NdArray([data.length], { data });
  const locals = sites.map(({ local, pairing }) => [local, pairing]);
  return {
    lattice: hashOf([isBethe, [...kinds], hopping.basis, numbers(hopping.data), numbers(weights), locals]),
    interaction: hashOf(
      sites.map(({ interaction, hartreeShift = true, phonon }) => [interaction, hartreeShift, phonon]),
    ),
    filling: hashOf(
      settings.target === undefined
        ? sites[0].chemicalPotential
        : [settings.target, settings.searchOptions ?? {}],
    ),
    bath: hashOf(sites.map(({ bath }) => bath && [bath.toString(), bath.terms(), bath.values()])),
    mixing: hashOf(settings.mixing),
  };
}
