// The irreps of a crystal's translations t and point operations R. All R have one centre, so that each irrep is induced
// from exp(−i k·t) D(R), where D is an irrep of the little group: the R that keep k.
import { type Complex, times } from '../linalg/complex';
import { irrepsOf } from '../loperator/symmetry/characters';
import { FiniteGroup, TwistedGroup } from '../loperator/symmetry/finite-group';
import { phaseAt } from '../loperator/symmetry/turns';
import type { Crystal } from './crystal';
import type { AllowedMomentum, Keeps, NamedIrrep, Permutation } from './geometry';
import { Momenta, type Wavevector } from './momenta';
import { mullikenNames, rotationBetween } from './mulliken';
import { byName, pointIrrep } from './named-irreps';
import { type Isometry, type PointOperation, pointGroupOf } from './point-group';
import { combine, dot, range } from './unit-cells';

export class SpaceGroup {
  private readonly operations: readonly PointOperation[];
  /** In cells: all translations, and some that generate them. */
  private readonly translations: readonly (readonly number[])[];
  private readonly steps: readonly (readonly number[])[];
  private readonly momenta: Momenta;
  private readonly littleIrreps = new Map<string, NamedIrrep[]>();
  private readonly shifted = new Map<Permutation, Permutation[]>();

  /** With `keeps`, the part of the group that it admits. */
  constructor(
    private readonly crystal: Crystal,
    keeps?: Keeps,
  ) {
    const { periodicAxes, directions } = crystal;
    const all = crystal.cells.filter((cells) => cells.every((x, d) => x === 0 || directions[d].isPeriodic));
    this.operations = pointGroupOf(crystal, keeps);
    this.translations = keeps ? all.filter((cells) => keeps(crystal.translationBy(cells))) : all;
    const units = periodicAxes.map((d) => directions.map((_, e) => Number(d === e)));
    this.steps = this.translations.length === all.length ? units : this.translations;
    this.momenta = new Momenta(crystal, this.steps);
  }

  irreps(): NamedIrrep[] {
    return this.stars().flatMap(({ name, members: [wavevector] }) => {
      const own = this.irrepsOfLittleGroup(wavevector);
      if (this.crystal.periodicAxes.length === 0) return own;
      const phaseOf = (cells: readonly number[]) =>
        phaseAt(-dot(wavevector.kappa, cells) / this.crystal.cellCount);
      const translations = () =>
        this.steps.map((cells): [Permutation, Complex] => [
          this.crystal.translationBy(cells),
          phaseOf(cells),
        ]);
      return own.map((irrep): NamedIrrep => ({
        name: `${name}.${irrep.name}`,
        momentum: wavevector.k,
        characters: () =>
          irrep
            .characters()
            .flatMap(([operation, character]) =>
              this.translatesOf(operation).map((sites, t): [Permutation, Complex] => [
                sites,
                times(character, phaseOf(this.translations[t])),
              ]),
            ),
        translations,
        generators: () => irrep.generators()?.concat(translations()),
      }));
    });
  }

  allowedMomenta(): AllowedMomentum[] {
    const { periodicAxes, periods, cellCount } = this.crystal;
    return this.stars().flatMap(({ name, members }) => {
      const irreps = this.irrepsOfLittleGroup(members[0]).map((irrep) => `${name}.${irrep.name}`);
      return members.map((wavevector) => ({
        name,
        k: [...wavevector.k],
        momenta: periodicAxes.map((d) => dot(periods[d], wavevector.kappa) / cellCount + 0),
        littleGroup: this.littleGroupOf(wavevector).map((operation) => operation.name),
        irreps: [...irreps],
      }));
    });
  }

  private stars() {
    return this.momenta.stars(this.operations.map(({ isometry }) => isometry));
  }

  private littleGroupOf(wavevector: Wavevector): PointOperation[] {
    return this.operations.filter(
      ({ isometry }) => this.momenta.imageOf(wavevector, isometry) === wavevector,
    );
  }

  /** The operation, followed by each translation. */
  private translatesOf(operation: Permutation): Permutation[] {
    const followedBy = (translation: Permutation) => operation.map((site) => translation[site]);
    const known =
      this.shifted.get(operation) ??
      this.translations.map((cells) => followedBy(this.crystal.translationBy(cells)));
    this.shifted.set(operation, known);
    return known;
  }

  private irrepsOfLittleGroup(wavevector: Wavevector): NamedIrrep[] {
    const little = this.littleGroupOf(wavevector);
    const key = little.map(({ name }) => name).join(' ');
    if (!this.littleIrreps.has(key)) {
      const { cell, size } = this.crystal;
      const identity = cell.vectors.map((_, d) => cell.vectors.map((__, e) => Number(d === e)));
      const multiply = (a: Isometry, b: Isometry) => b.map((image) => combine(a, image));
      const group = FiniteGroup.generatedBy<Isometry>(
        { identity, multiply, keyOf: String },
        little.map(({ isometry }) => isometry),
      );
      const permutations: Permutation[] = [range(0, size)];
      for (const { isometry, permutation } of little)
        permutations[group.numberOf(isometry) as number] = permutation;
      const rotations = group.elements.map((isometry) =>
        rotationBetween(
          cell.vectors,
          isometry.map((image) => combine(cell.vectors, image)),
        ),
      );
      const irreps = irrepsOf(new TwistedGroup(group));
      const names = mullikenNames(group, rotations, irreps);
      this.littleIrreps.set(
        key,
        irreps.map((irrep, k) => pointIrrep(names[k], irrep, group, (g) => permutations[g])).sort(byName),
      );
    }
    return this.littleIrreps.get(key) as NamedIrrep[];
  }
}
