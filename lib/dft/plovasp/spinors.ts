// Whether a run is non-collinear. VASP 6 then lists each projector twice in LOCPROJ, for spin up and for spin down.
// A patched VASP also opens the file with 4. The stock one writes 1, as without spin, so other signs must tell.
import { readText } from '../../io/read-text';
import type { Eigenval } from './band-files';
import type { LocprojHeader } from './locproj';
import { report } from './warnings';

export interface SpinorSigns {
  /** The option `noncollinear`. */
  readonly stated?: boolean;
  readonly eigenval?: Eigenval;
  /** Its path. It need not exist. */
  readonly incar: string;
}

/** VASP fills its bands to the number of electrons far more exactly. */
const SAME_ELECTRONS = 2e-3;

export async function isNoncollinear(
  header: LocprojHeader,
  { stated, eigenval, incar }: SpinorSigns,
  warnings: string[],
): Promise<boolean> {
  const { line, spins, projectors } = header;
  const mayBe = header.isNoncollinear || (spins === 1 && listsEachTwice(header));
  if (stated === true && !mayBe) {
    throw line.error('the option noncollinear needs one block of spin, with each projector listed twice');
  }
  if (stated === false && header.isNoncollinear) {
    throw line.error('the run is non-collinear, as its first number is 4. Leave out the option noncollinear');
  }
  if (stated !== undefined || header.isNoncollinear) return stated ?? true;

  const byCount = eigenval && holdsOneElectronEach(eigenval);
  if (!mayBe) {
    if (byCount ?? (await isSetInIncar(incar))) {
      const cause = `${byCount ? 'EIGENVAL' : 'INCAR'} is of a non-collinear run, but the projectors are not listed twice`;
      const remedy = 'They are not read as spinors. Only those of VASP 6 can be';
      report(warnings, 'INCONSISTENT_INPUT', line.describe(`${cause}. ${remedy}`));
    }
    return false;
  }
  // An orbital that INCAR asks for twice comes again after its shell. Only the spins stand side by side in it.
  const standsInPairs =
    projectors.every(({ text }, k) => k % 2 === 0 || text === projectors[k - 1].text) &&
    projectors.some(
      ({ site, label }, k) => k > 0 && site === projectors[k - 1].site && label !== projectors[k - 1].label,
    );
  const answer = byCount ?? (standsInPairs || (await isSetInIncar(incar)));
  if (answer !== undefined) return answer;
  throw line.error(
    'each projector is listed twice, as the two spins of a non-collinear run are, or an orbital that INCAR asks ' +
      "for twice. Put the run's EIGENVAL or INCAR beside this file, or set the option noncollinear",
  );
}

function listsEachTwice({ projectors }: LocprojHeader): boolean {
  const single = new Set<string>();
  for (const { text } of projectors) if (!single.delete(text)) single.add(text);
  return single.size === 0;
}

/** A full band holds one electron if it is a spinor, and two without spin. Undefined if neither count fits. */
function holdsOneElectronEach({
  spins,
  nK,
  bands,
  points,
  occupations,
  electrons,
}: Eigenval): boolean | undefined {
  if (spins === 2) return false;
  let [filled, total] = [0, 0];
  for (let k = 0; k < nK; k++) {
    const weight = points[4 * k + 3];
    total += weight;
    for (let band = 0; band < bands; band++) filled += weight * occupations[k * bands + band];
  }
  const fits = (perBand: number): boolean =>
    Math.abs((perBand * filled) / total - electrons) < SAME_ELECTRONS;
  return fits(1) === fits(2) ? undefined : fits(1);
}

/** Undefined without an INCAR that can be read, since it is only a hint. */
async function isSetInIncar(file: string): Promise<boolean | undefined> {
  const text = await readText(file).catch(() => undefined);
  const settings = text?.replaceAll(/[#!].*/g, '').split(/[;\r\n]/);
  return settings?.some((setting) => /^(?:LSORBIT|LNONCOLLINEAR)\s*=\s*\.?T/i.test(setting.trim()));
}
