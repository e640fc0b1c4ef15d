// What `fockspace dmft` prints.
import type { BlockMatrix, DftDmftState, SumkDFT } from '../dft';
import { diagonalOf } from '../impurity/dmft/driver/functions';
import type { Report } from './outcome';

export interface Outputs {
  readonly onLattice: readonly BlockMatrix[];
  readonly archive: string;
  readonly plots: readonly string[];
  readonly hint?: string;
}

export function describeIteration({ iterations, residual, chemicalPotential, shells }: DftDmftState): string {
  const listed = (values: (number | undefined)[]) => values.map((value) => value?.toFixed(4)).join(', ');
  const moments = shells.some(isMagnetic) ? `, m = ${listed(shells.map(({ moment }) => moment))}` : '';
  return (
    `iteration ${iterations}: residual ${residual.toExponential(1)}, μ = ${chemicalPotential.toFixed(5)}, ` +
    `n = ${listed(shells.map(({ density }) => density))}${moments}`
  );
}

function isMagnetic({ moment = 0 }: { readonly moment?: number }): boolean {
  return Math.abs(moment) >= 5e-5;
}

/** Four decimals, and the error if there is one. */
function withError(value: number, error?: number): string {
  return value.toFixed(4) + (error === undefined ? '' : ` ± ${Math.max(error, 1e-4).toFixed(4)}`);
}

export function reportOf(
  sumk: SumkDFT,
  state: DftDmftState,
  { onLattice, archive, plots, hint }: Outputs,
): Report {
  const { converged, iterations, averaged, residual, chemicalPotential, energy } = state;
  const shells = state.shells.map(({ density, moment, averageSign, errors, ...own }, shell) => ({
    density,
    latticeDensity: Object.values(onLattice[shell]).reduce((sum, n) => sum + n.trace().re, 0),
    moment,
    averageSign,
    doubleCountingEnergy: sumk.dcEnerg[sumk.data.input.inequivToCorr[shell]],
    blocks: Object.entries(own.densityMatrix).map(([name, n]) => ({
      name,
      occupations: diagonalOf(n),
      quasiparticleWeight: own.quasiparticleWeight[name],
      errors: errors && {
        occupations: diagonalOf(errors.densityMatrix[name]),
        quasiparticleWeight: errors.quasiparticleWeight[name],
      },
    })),
  }));
  const listed = (values: number[], errors?: number[]) =>
    values.map((value, i) => withError(value, errors?.[i])).join(errors ? ', ' : ' ');
  const ending = converged
    ? `Converged in ${iterations} iterations`
    : `Ran ${iterations} iterations, and has not converged`;
  const lines = [
    `${ending}: residual ${residual.toExponential(1)}, μ = ${chemicalPotential.toFixed(5)} eV`,
    averaged > 1 && `The results are the mean of the last ${averaged} iterations.`,
    ...shells.flatMap(({ density, latticeDensity, moment, averageSign = 1, blocks }, shell) => [
      `shell ${shell}: ${latticeDensity.toFixed(4)} electrons on the lattice, ${density.toFixed(4)} on the impurity` +
        (isMagnetic({ moment }) ? `, m = ${moment?.toFixed(4)}` : '') +
        (averageSign < 0.995 ? `, average sign ${averageSign.toFixed(2)}` : ''),
      ...blocks.map(
        ({ name, occupations, quasiparticleWeight, errors }) =>
          `  ${name.padEnd(8)} n = ${listed(occupations, errors?.occupations)}   ` +
          `Z = ${listed(quasiparticleWeight, errors?.quasiparticleWeight)}`,
      ),
    ]),
    energy &&
      `E − E_DFT = ${withError(energy.total, energy.errors?.total)} eV: bands ${energy.band.toFixed(4)}, interaction ` +
        `${energy.interaction.toFixed(4)}, less double counting ${energy.doubleCounting.toFixed(4)}`,
    hint,
    `Wrote ${[archive, ...plots].join(', ')}`,
  ];
  return {
    data: {
      archive,
      plots,
      converged,
      iterations,
      averaged,
      residual,
      chemicalPotential,
      shells,
      energy,
      hint,
    },
    text: lines.filter(Boolean).join('\n'),
  };
}
