// From the eigenstates of a block to multiplets with their labels.
import { Expression } from '../../expression/expression';
import { type Vector, vectorFrom } from '../../linalg/vector';
import { encodeExpression } from '../../loperator/encoding';
import { toNative } from '../../loperator/vectors';
import { job, type JobOptions, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import type { TotalSpin } from '../../loperator/symmetry/spin-rotation';
import type { Eigenstate } from '../solve-in-basis';
import { halfIntegerText } from './families';
import type { LevelBlock } from './level-blocks';
import type { AllowedSectors } from './sectors';

/** States that the symmetries make degenerate. `vector` and `basis` are those of one of them. */
export interface Multiplet extends Eigenstate {
  /** The number of its states that `fix` allows. */
  readonly degeneracy: number;
  readonly totalSpin?: number;
  /** Such as `'K.A1'`. Where a further symmetry joins several, they are all named, as in `'Γ.E1a+Γ.E1b'`. */
  readonly irrep: string;
  /** The Cartesian k of `vector`, on a lattice with translations. */
  readonly momentum?: readonly number[];
  /** The charges, the total spin and the irrep, such as `'N=4 S=1 K.A1'`. */
  readonly label: string;
}

export class Labelling {
  /** S₋S₊ = S(S + 1) − Sz(Sz + 1) */
  private readonly excess: Expression | undefined;

  /** Levels that lie closer than `window` may come mixed. All have the spin `totalSpin`, if that is given. */
  constructor(
    private readonly sectors: AllowedSectors,
    spin: TotalSpin | undefined,
    private readonly totalSpin: number | undefined,
    readonly window: number,
  ) {
    if (spin && totalSpin === undefined) this.excess = spin.raising.conj().mul(spin.raising);
  }

  /** The states must be ascending, and lack none that lies within the window of one of them. */
  *multipletsOf(states: readonly Eigenstate[], block: LevelBlock, run: JobOptions): Plan<Multiplet[]> {
    const { family, kinds, momentum } = block;
    const seen = new Map<string, number>();
    const parted = yield* this.part(states, block, run);
    return parted
      .sort((a, b) => a.state.energy - b.state.energy)
      .flatMap(({ state, excess, position }) => {
        const kind = kinds[position];
        const key = `${position} ${excess}`;
        const earlier = seen.get(key) ?? 0;
        seen.set(key, earlier + 1);
        if (!kind || earlier % kind.copies !== 0) return [];
        const totalSpin =
          excess === undefined ? this.totalSpin : Math.sqrt(excess + (family.sz + 0.5) ** 2) - 0.5;
        const members = family.members.filter(
          (sample) => Math.abs(this.sectors.szOf(sample)) <= (totalSpin ?? 0),
        );
        const parts = [
          family.label,
          totalSpin !== undefined && `S=${halfIntegerText(totalSpin)}`,
          kind.irrep,
          kind.flip && `flip=${kind.flip}`,
        ];
        return {
          ...state,
          degeneracy: kind.dimension * members.length,
          ...(totalSpin !== undefined && { totalSpin }),
          irrep: kind.irrep,
          ...(momentum && { momentum }),
          label: parts.filter(Boolean).join(' '),
        };
      });
  }

  /** Eigenstates of S₋S₊ and of the number of the irrep. */
  private *part(states: readonly Eigenstate[], { irrepNumber }: LevelBlock, run: JobOptions) {
    const operators = [
      ...(this.excess ? [{ terms: this.excess, maps: [] }] : []),
      ...(irrepNumber.length > 0 ? [{ terms: new Expression(0), maps: irrepNumber }] : []),
    ];
    if (operators.length === 0 || states.length === 0)
      return states.map((state) => ({ state, excess: undefined, position: 0 }));
    const { basis } = states[0];
    const problem = {
      basis: basis.handle,
      labellers: operators.map(({ terms, maps }) => ({ terms: encodeExpression(terms, basis.space), maps })),
      energies: Float64Array.from(states, ({ energy }) => energy),
      vectors: states.map(({ vector }) => toNative(vector as Vector)),
      window: this.window,
    };
    const { eigenvalues, replacements } = yield* job((control) => native.labelLevels(problem, control), run);
    const parted = [...states];
    const residual = Math.sqrt(
      replacements.reduce((sum, { position }) => sum + states[position].residual ** 2, 0),
    );
    for (const { position, energy, vector } of replacements)
      parted[position] = {
        ...states[position],
        energy,
        residual,
        vector: vectorFrom(vector.data, vector.isComplex),
      };
    return parted.map((state, k) => ({
      state,
      excess: this.excess && eigenvalues[k * operators.length],
      position: irrepNumber.length > 0 ? eigenvalues[(k + 1) * operators.length - 1] : 0,
    }));
  }
}
