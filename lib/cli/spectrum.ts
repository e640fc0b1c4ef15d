import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Expression } from '../expression';
import { type Basis, type FixedQuantity, HilbertSpace, sector } from '../loperator';
import { runAsync } from '../runtime/job';
import { type Eigenstates, eigenstates, energyLevels } from '../solvers';
import { memoryLimitFlag, parseCount, parseNumber, parsePositive, threadsFlag } from './flags';
import { readHamiltonian } from './hamiltonian-file';
import { reportOfLevels } from './labelled-levels';
import type { Report } from './outcome';
import { collectCondition, type Condition, fixedQuantity, totalsOf } from './quantum-numbers';
import { runSession } from './session';

const DEFAULT_COUNT = 6;

const HELP = `
In --fix, N counts the fermions (if there are none, the bosons), Nb the bosons, and
Nup and Ndn the fermions with an index 'up', and 'dn' or 'down'. Sz is the total spin.
A FCIDUMP file fixes N and Sz itself. --fix Sz replaces its Sz, and N, Nup or Ndn both.

Examples:
  fockspace spectrum hubbard.txt --fix N=4 --fix Sz=0 --count 3
  fockspace spectrum hubbard.txt --fix N=4 --labels
  fockspace spectrum FCIDUMP --irrep 1
  echo "Sx(0)*Sx(1) + Sy(0)*Sy(1) + Sz(0)*Sz(1)" | fockspace spectrum -`;

interface Flags {
  readonly count?: number;
  readonly fix?: readonly Condition[];
  readonly irrep?: number;
  readonly labels?: boolean;
  readonly totalSpin?: number;
  readonly bosonDim?: number;
  readonly tolerance?: number;
  readonly maxIterations?: number;
  readonly maxTerms?: number;
}

export function addSpectrum(program: Command): void {
  program
    .command('spectrum')
    .description('the lowest energies of a Hamiltonian in text')
    .argument(
      '<file>',
      'the Hamiltonian, in the syntax of parseExpression or as a FCIDUMP file; - for standard input',
    )
    .option(
      '-n, --count <n>',
      `how many states, or levels (default: ${DEFAULT_COUNT}, or all if there are fewer)`,
      parseCount,
    )
    .option(
      '--fix <condition>',
      'a sector, as in N=4, Sz=1/2 or "n(0)+n(1)=1 mod 2"; may be repeated',
      collectCondition,
    )
    .option('--irrep <label>', 'of a FCIDUMP file, the irrep to keep, as its ORBSYM numbers them', parseLabel)
    .addOption(
      new Option('--labels', 'list distinct levels, with their degeneracy, total spin and irrep').conflicts(
        'tolerance',
      ),
    )
    .addOption(
      new Option('--total-spin <S>', 'the same, for the levels of this spin alone')
        .argParser(parseNumber)
        .conflicts('tolerance'),
    )
    .option('--boson-dim <n>', 'the number of occupations to keep of each boson', parseCount)
    .option('--tolerance <x>', 'the accuracy, relative to the energy (default: 1e-10)', parsePositive)
    .option('--max-iterations <n>', 'the most applications of H in one sector (default: 100000)', parseCount)
    .option(
      '--max-terms <n>',
      'the most terms that products in the file may form (default: 500000)',
      parseCount,
    )
    .addOption(threadsFlag())
    .addOption(memoryLimitFlag())
    .addHelpText('after', HELP)
    .action((file: string, flags: Flags, command: Command) =>
      runSession(command, async ({ run, status }) => {
        const { bosonDim, tolerance, maxIterations, totalSpin } = flags;
        status(`reading ${file}`);
        const { hamiltonian, basis: own } = await readHamiltonian(file, flags, run.signal);
        const totals = totalsOf(hamiltonian);
        const fix = flags.fix?.map((condition) => fixedQuantity(condition, totals));
        const basis = fix ? sector(hamiltonian, { fix: [...keptOf(own, flags.fix), ...fix], bosonDim }) : own;
        const dim = basis
          ? await runAsync(basis.count(run))
          : new HilbertSpace(hamiltonian, { bosonDim }).dim;
        const count = flags.count ?? Math.max(1, Math.min(DEFAULT_COUNT, dim));
        const options = { count, vectors: false, bosonDim, maxIterations, ...run };
        if (flags.labels || totalSpin !== undefined) {
          const levels = await energyLevels(hamiltonian, {
            ...options,
            fix: basis?.quantumNumbers,
            totalSpin,
          });
          return reportOfLevels(levels, dim);
        }
        return reportOf(await eigenstates(hamiltonian, { ...options, basis, tolerance }), dim, totals);
      }),
    );
}

function parseLabel(text: string): number {
  const label = parseNumber(text);
  if (Number.isInteger(label) && label >= 0) return label;
  throw new InvalidArgumentError('Expected a whole number from 0 on.');
}

/** Of the N, the Sz and the parities that a FCIDUMP file fixes, those that the conditions do not replace. */
function keptOf(basis: Basis | undefined, conditions: readonly Condition[] = []): FixedQuantity[] {
  const fixes = (...names: string[]) => conditions.some(({ text }) => names.includes(text));
  const isReplaced = [fixes('N', 'Nup', 'Ndn'), fixes('N', 'Nup', 'Ndn', 'Sz')];
  return basis?.quantumNumbers.filter(({ modulo }, k) => modulo !== undefined || !isReplaced[k]) ?? [];
}

function reportOf(
  { energies, states }: Eigenstates,
  dim: number,
  totals: ReadonlyMap<string, Expression>,
): Report {
  const nameOf = (operator: Expression) => [...totals].find(([, total]) => total.equals(operator))?.[0];
  const described = states.map(({ energy, residual, quantumNumbers }) => ({
    energy,
    residual,
    quantumNumbers: quantumNumbers.map(({ operator, ...values }) => {
      return { operator: nameOf(operator) ?? operator.toString(), ...values };
    }),
  }));
  const charges = described[0].quantumNumbers.map(({ operator, modulo }, k) => {
    const meaning = modulo === undefined ? operator : `${operator} mod ${modulo}`;
    return { meaning, column: totals.has(meaning) ? meaning : `Q${k + 1}` };
  });
  const row = (first: string, energy: string, rest: readonly (string | number)[]) =>
    [first.padStart(7), energy.padStart(20), ...rest.map((cell) => `${cell}`.padStart(5))].join(' ');
  const lines = [
    `# dimension ${dim}`,
    ...charges
      .filter(({ meaning }) => !totals.has(meaning))
      .map(({ column, meaning }) => `# ${column} = ${meaning}`),
    row(
      '# state',
      'energy',
      charges.map(({ column }) => column),
    ),
    ...described.map(({ energy, quantumNumbers }, k) =>
      row(
        `${k}`,
        energy.toPrecision(12),
        quantumNumbers.map(({ value }) => value),
      ),
    ),
  ];
  return { data: { dim, energies, states: described }, text: lines.join('\n') };
}
