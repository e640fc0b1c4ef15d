// The residual compares Δ with what the baths were fitted to, not with the baths. So a loop also settles if its fit
// leaves a part of Δ out, and these checks say so.
import type { GreensFunction } from '../../greens/greens-function';
import { FockspaceError } from '../../runtime/errors';
import { warn } from '../../runtime/warnings';
import type { Bath } from '../baths/bath';
import { describeDropped, droppedAsymmetry, droppedBlock, droppedByParticleHole } from '../fit/dropped';
import { readFitOptions, reasonsForNoEffect } from '../fit/options';
import { spinFlipped } from './driver/functions';
import type { DmftOptions } from './options';
import type { DmftState } from './state';

/** Before the first iteration. */
export function checkFitOptions(
  { fit = {}, symmetrize }: Partial<DmftOptions>,
  baths: readonly Bath[],
): void {
  for (const bath of baths) readFitOptions(fit, bath);
  for (const reason of new Set(baths.flatMap((bath) => reasonsForNoEffect(fit, bath))))
    warn('NO_EFFECT', reason);
  const isPartial = ({ nspin, norb }: Bath) =>
    (fit.spin !== undefined && nspin > 1) || (fit.orbital !== undefined && norb > 1);
  if (symmetrize === undefined && (fit.maxIterations === 0 || baths.some(isPartial))) {
    warn(
      'UNRESOLVED',
      'With fit.spin, fit.orbital or fit.maxIterations: 0, parameters of the bath keep their first guess, so the ' +
        'result is not self-consistent. Leave that option out, or set those parameters in symmetrize.',
    );
  }
}

/** In each iteration. */
export function requireRepresentable(delta: GreensFunction, bath: Bath): void {
  const dropped = droppedBlock(delta, bath);
  if (dropped) throw new FockspaceError('INVALID_ARGUMENT', describeDropped('The lattice', bath, dropped));
}

/** At the end, when the asymmetries of the first guess have died out. */
export function checkSymmetries({ hybridizations, baths }: DmftState, { fit }: Partial<DmftOptions>): void {
  for (const [site, delta] of hybridizations.entries()) {
    const dropped =
      droppedAsymmetry(delta, baths[site]) ?? (fit?.particleHole ? droppedByParticleHole(delta) : undefined);
    if (!dropped) continue;
    warn(
      'DROPPED_ELEMENTS',
      `${describeDropped(`Δ of site ${site}`, baths[site], dropped)} The result lacks that part.`,
    );
    return;
  }
}

/** At the end: sites that began alike and without a moment could not have ordered. `first` has those that had a bath. */
export function warnOfEqualSites(first: readonly GreensFunction[], last: readonly GreensFunction[]): void {
  const areAlike = (deltas: readonly GreensFunction[], share: number) =>
    deltas.every((delta) =>
      [deltas[0], spinFlipped(delta)].every((other) => delta.distance(other) <= share * delta.distance(0)),
    );
  if (last.length < 2 || !areAlike(first, 1e-12) || !areAlike(last, 1e-2)) return;
  warn(
    'NO_EFFECT',
    'The sites started alike and without a moment, so they have stayed so, even if the model orders. For an ' +
      'antiferromagnet, start them from bath.breakSymmetry(0.2) and bath.breakSymmetry(-0.2).',
  );
}
