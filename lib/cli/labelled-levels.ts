// What `spectrum --labels` prints.
import type { EnergyLevel } from '../solvers';
import type { Report } from './outcome';

export function reportOfLevels(levels: readonly EnergyLevel[], dim: number): Report {
  const row = (first: string, energy: string, degeneracy: string, label: string) =>
    `${first.padStart(7)} ${energy.padStart(20)} ${degeneracy.padStart(10)}  ${label}`;
  const lines = levels.map(({ energy, degeneracy, label, isAccidental }, k) =>
    row(`${k}`, energy.toPrecision(12), `${degeneracy}`, isAccidental ? `${label} (accidental)` : label),
  );
  const described = levels.map(({ multiplets, ...level }) => ({
    ...level,
    multiplets: multiplets.map(({ degeneracy, totalSpin, irrep, momentum, label }) => ({
      degeneracy,
      totalSpin,
      irrep,
      momentum,
      label,
    })),
  }));
  return {
    data: { dim, levels: described },
    text: [`# dimension ${dim}`, row('# level', 'energy', 'degeneracy', 'label'), ...lines].join('\n'),
  };
}
