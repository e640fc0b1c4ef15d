// The phonon of inputED.conf. With x = a + a†, its terms are
//   (A_PH + Σ g_ab c†_a c_b) x                in EDIpack 6, as in our model,
//   (A_PH/√2 + Σ g_ab c†_a c_b − Tr g) x      up to EDIpack 5, which couples each orbital to n − 1.
import type { PhononParameters } from '../anderson-model';
import { readCoupling } from './input-side-files';
import type { InputFile } from './input-variables';

export async function readPhonon(input: InputFile, version?: 5 | 6): Promise<PhononParameters | undefined> {
  const { NPH, W0_PH, G_PH, A_PH } = input.variables;
  if (NPH === 0) {
    if (G_PH.some((g) => g !== 0)) input.warnOf('G_PH', 'NO_EFFECT', 'G_PH has no effect, since NPH is 0');
    return undefined;
  }
  const coupling = await readCoupling(input);
  const trace = coupling
    .map((row, a) => row[a])
    .reduce<number>((sum, g) => sum + (typeof g === 'number' ? g : g.re), 0);
  const forces = { 5: A_PH * Math.SQRT1_2 - trace, 6: A_PH };
  if (forces[5] !== forces[6]) checkVersion(input, version);
  const force = forces[version ?? (input.isPadded ? 5 : 6)];
  return { frequency: W0_PH, coupling, force, maxOccupation: NPH };
}

function checkVersion(input: InputFile, version?: 5 | 6): void {
  const difference = 'EDIpack 5 couples the phonon to n − 1 and to A_PH/√2, and EDIpack 6 to n and to A_PH';
  if (version === undefined && !input.isPadded) {
    const remedy = 'The file does not tell, so 6 is taken. Give the option version: 5 or 6';
    input.warnOf('NPH', 'AMBIGUOUS_INPUT', `${difference}. ${remedy}`);
  } else if (version === 6 && input.isPadded) {
    const cause = 'Version 6 is taken as given, but only earlier ones read the padded lists of this file';
    input.warnOf('NPH', 'INCONSISTENT_INPUT', `${difference}. ${cause}`);
  }
}
