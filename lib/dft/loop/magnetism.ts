// Starting moments, and shells that are each other's image under a spin flip.
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import type { Mesh } from '../../greens/meshes';
import { squareMatrix } from '../../impurity/baths/one-body';
import { diagonalOf, spinFlipped } from '../../impurity/dmft/driver/functions';
import type { ShellFunction } from '../../impurity/dmft/driver/scheme';
import { densityTermsOf } from '../../impurity/interaction';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { BlockStructure } from '../sumk/block-structure';
import type { BlockMatrix } from '../sumk/blocks';
import type { SumkDFT } from '../sumk/sumk-dft';
import type { Impurity, Settings } from './options';

/** The share of G_loc by which a shell may differ from the image of its partner. */
const PARTNER_TOLERANCE = 0.01;

const refusal = (message: string) => new FockspaceError('INVALID_ARGUMENT', message);

function requireSpin({ data }: SumkDFT, option: string): void {
  if (data.input.SO)
    throw refusal(
      `With spin-orbit coupling there is no up and down for ${option}. Start from a Σ of your own.`,
    );
}

export function readMoments(
  sumk: SumkDFT,
  impurities: readonly Impurity[],
  moments: readonly number[],
): number[] {
  requireSpin(sumk, 'moments');
  return impurities.map(({ shell, layout }) => {
    const most = layout.size / 2;
    if (Math.abs(requireFinite(moments[shell], 'a moment')) <= most) return moments[shell];
    throw invalidArgument(`n↑ − n↓ from −${most} to ${most}`, `the moment of shell ${shell}`, moments[shell]);
  });
}

/** For each shell, that which is solved for it: itself, or the one of which it is the image. */
export function readLeaders(
  sumk: SumkDFT,
  impurities: readonly Impurity[],
  spinFlips: readonly (readonly number[])[],
  moments: readonly number[] | undefined,
): number[] {
  const pairs = requireArray(spinFlips, 'spinFlips').map((pair) => {
    const shells = requireArray(pair, 'a pair of spinFlips');
    if (shells.length !== 2) throw invalidArgument('two shells', 'a pair of spinFlips', pair);
    return shells.map((shell) => requireInteger(shell, 'a shell of spinFlips', 0, impurities.length - 1));
  });
  const leaders = impurities.map(({ shell }) => shell);
  for (const [first, second] of pairs) {
    requireSpin(sumk, 'spinFlips');
    const [a, b] = [impurities[first], impurities[second]];
    const unfit = (cause: string) =>
      refusal(`spinFlips cannot tie shell ${second} to shell ${first}: ${cause}.`);
    if (pairs.flat().filter((shell) => shell === second).length > 1)
      throw unfit('the second of a pair must occur only once');
    if (a.layout.size !== b.layout.size || !a.interaction.equals(b.interaction, { tolerance: 1e-6 }))
      throw unfit('their orbitals or interactions differ');
    if (sumk.hField !== 0) throw unfit('hField makes them differ');
    if (moments && moments[first] !== -moments[second]) throw unfit('their moments are not opposite');
    leaders[second] = first;
  }
  return leaders;
}

/** Blocks stay degenerate within each spin. */
export function withFreeSpins(structure: BlockStructure): BlockStructure {
  return structure.withDegShells(
    structure.shells.map(({ spins, blocks, degenerate }) =>
      degenerate.flatMap((set) =>
        Object.keys(spins).map((spin) =>
          set.filter(({ name }) => blocks.some((block) => block.name === name && block.spin === spin)),
        ),
      ),
    ),
  );
}

/**
 * Gives the constant part of each Σ the mean splitting between the spins that its moment m has in the Hartree–Fock
 * approximation, if the M orbitals share it equally. For Kanamori's interaction, that is m (U + (M − 1) J) / M.
 */
export function withMoments(sigma: readonly ShellFunction[], { impurities, moments, mesh }: Settings) {
  if (!moments) return sigma;
  return impurities.map(({ shell, layout, interaction }) => {
    const orbitals = layout.size / 2;
    const exchange = densityTermsOf(interaction).reduce(
      (sum, { coefficient, first, second }) =>
        sum + (first.indices.at(0) === second.indices.at(0) ? -1 : 1) * coefficient,
      0,
    );
    const signOf = (row: number) => (row < orbitals ? -1 : 1);
    const constants = diagonalOf(layout.joined(sigma[shell]).get(mesh.last));
    const present = constants.reduce((sum, value, row) => sum + signOf(row) * value, 0) / orbitals;
    const lacking = (moments[shell] * exchange) / orbitals ** 2 - present;
    const shift = squareMatrix(layout.size, (i, j) => (i === j ? (signOf(i) * lacking) / 2 : 0));
    return sigma[shell].add(layout.split(GreensFunction.constant(mesh, shift)));
  });
}

/** A function of `leader` as `image` has it. */
export function flippedFor<M extends Mesh>(
  image: Impurity,
  leader: Impurity,
  g: BlockGreensFunction<M>,
): BlockGreensFunction<M> {
  return image.layout.split(spinFlipped(leader.layout.joined(g)));
}

export function warnOfUnlikePartners(
  gLoc: readonly ShellFunction[],
  { impurities, leaders }: Settings,
): void {
  leaders.forEach((leader, shell) => {
    if (leader === shell) return;
    const image = flippedFor(impurities[shell], impurities[leader], gLoc[leader]);
    const share = gLoc[shell].distance(image) / image.distance(0);
    if (share <= PARTNER_TOLERANCE) return;
    warn(
      'INCONSISTENT_INPUT',
      `G_loc of shell ${shell} differs by ${share.toPrecision(2)} of its size from that of shell ${leader} with its ` +
        'spins exchanged, so its Σ is not self-consistent. Leave this pair out of spinFlips, or align their local frames.',
    );
  });
}

export function momentOf({ data, blockStructure }: SumkDFT, shell: number, densityMatrix: BlockMatrix) {
  if (data.input.SO) return undefined;
  return blockStructure.shells[shell].blocks.reduce(
    (sum, { name, spin }) => sum + (spin === 'up' ? 1 : -1) * densityMatrix[name].trace().re,
    0,
  );
}
