// umatrix.restart: the line `<norb> BANDS`, then `i s j t k s′ l t′ U` for each term ½ U c†_is c†_jt c_lt′ c_ks′.
import type { Expression } from '../../expression/expression';
import { makeFermion } from '../../expression/ladder-generators';
import { type Line, TextReader } from '../../io/text-reader';
import { local, ModelSum } from '../../models/model-sum';
import { readOptions } from '../../runtime/options';
import { describeValue } from '../../runtime/validate';
import { SPINS } from '../interaction';
import { type EdipackFileOptions, FILE_OPTIONS, locateIn } from './location';
import { type EdipackShape, readShape } from './shape';

/**
 * The interaction ½ Σ U_ijkl c†_i c†_j c_l c_k of umatrix.restart, in the modes ('up', orbital) and
 * ('dn', orbital): the parameter `interaction` of an Anderson model.
 *
 * @example
 * require('node:fs').writeFileSync('umatrix.restart', '1 BANDS\n1 u 1 d 1 u 1 d 2.0\n1 d 1 u 1 d 1 u 2.0\n');
 * const bath = defaultBath(3);
 * const interaction = await readEdipackInteraction('.', bath); // "2*cDag('dn', 0)*cDag('up', 0)*c('up', 0)*c('dn', 0)"
 * ImpuritySolver.fromParameters({ interaction, bath });
 */
export async function readEdipackInteraction(
  folder: string | URL,
  shape: EdipackShape,
  options?: EdipackFileOptions,
): Promise<Expression> {
  const { norb } = readShape(shape);
  const locate = locateIn(folder, readOptions(options, FILE_OPTIONS, 'readEdipackInteraction'), shape.files);
  const reader = await TextReader.open(locate('umatrix', 'restart'), /[!#%]/);
  const header = reader.line(`the line "${norb} BANDS"`);
  const [count, ...rest] = header.words();
  if (rest.length > 1 || header.integer(count, 'the number of orbitals') !== norb) {
    throw header.error(
      `expected "${norb} BANDS", since norb is ${norb}, but found ${describeValue(header.text)}`,
    );
  }
  const H = new ModelSum();
  for (const line of reader) {
    const words = line.words();
    if (words.length !== 9) {
      throw line.error(`expected four orbitals, each with its spin, and U, but found ${words.length} values`);
    }
    const [i, j, k, l] = [0, 2, 4, 6].map((at) =>
      makeFermion(at < 4, spinOf(line, words[at + 1]), orbitalOf(line, words[at], norb)),
    );
    H.add(line.real(words[8], 'U') / 2, local([1, i, j, l, k]));
  }
  return H.expression();
}

function spinOf(line: Line, word: string): string {
  const spin = ['u', 'd'].indexOf(word.toLowerCase());
  if (spin >= 0) return SPINS[spin];
  throw line.error(`expected u or d for a spin but found ${describeValue(word)}`);
}

function orbitalOf(line: Line, word: string, norb: number): number {
  const orbital = line.integer(word, 'an orbital', 1);
  if (orbital <= norb) return orbital - 1;
  throw line.error(`expected an orbital from 1 to ${norb} but found ${orbital}`);
}
