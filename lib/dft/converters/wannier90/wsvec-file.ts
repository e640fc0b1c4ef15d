// seed_wsvec.dat: for each element a line `R1 R2 R3 i j`, a count n, and n vectors T of the run's supercell, at which
// Wannier function j in the cell R + T is nearest to i. Each of these images takes t_ij(R) / n. On the k-points of
// the run exp(2πi k·T) = 1, so that only the interpolation between them changes.
import { exists } from '../../../io/paths';
import type { TextReader } from '../../../io/text-reader';
import { warn } from '../../../runtime/warnings';
import type { Conversion } from '../conversion';
import { hasContent, withAdviceToSkip } from '../optional-files';
import { findAsymmetry } from './hermiticity';
import { HoppingTable, keyOf, requireCell, requireOrbital } from './hoppings';
import type { HrFile } from './hr-file';

const ELEMENTS_IN_SLICE = 2048;

/** The hoppings of `hr` at their nearest images, or as they are if the file is not to be used. */
export async function applyWsvec(
  conversion: Conversion,
  hr: HrFile,
  file: string,
  { wsvec, w90zero }: { wsvec?: boolean; w90zero: number },
): Promise<HoppingTable> {
  if (wsvec === false) return hr.table;
  if (wsvec === undefined && !(await hasContent(file))) {
    if (await exists(file))
      warn('IGNORED_INPUT', `${file} is empty, and is passed over. Write it again, or remove it.`);
    return hr.table;
  }
  try {
    const images = await new WsvecReader(conversion, await conversion.open(file), hr).read();
    const asymmetry = await findAsymmetry(conversion, images, w90zero);
    if (asymmetry) throw asymmetry;
    return images;
  } catch (error) {
    throw wsvec ? error : withAdviceToSkip(error, 'wsvec');
  }
}

class WsvecReader {
  readonly #images: HoppingTable;
  /** For each element of the source, [R][i][j]. */
  readonly #isMoved: Uint8Array;
  readonly #element = new Float64Array(5);
  readonly #shift = new Float64Array(3);

  constructor(
    private readonly conversion: Conversion,
    private readonly reader: TextReader,
    private readonly hr: HrFile,
  ) {
    const { size, count } = hr.table;
    this.#images = new HoppingTable(conversion, reader.file, size, count);
    this.#isMoved = new Uint8Array(count * size ** 2);
  }

  async read(): Promise<HoppingTable> {
    const { reader } = this;
    const { pace } = this.conversion;
    // Wannier90's title is a comment. That of another program may be bare.
    const rewind = reader.mark();
    if (!/^[a-z]/i.test(reader.nextLine()?.text ?? '')) rewind();
    for (let n = 1; reader.hasValue(); n++) {
      this.moveElement();
      if (n % ELEMENTS_IN_SLICE === 0 && pace.isDue) await pace.rest('reading', this.#images.count);
    }
    this.requireAllMoved();
    return this.#images;
  }

  private moveElement(): void {
    const { reader, hr } = this;
    const { size, values } = hr.table;
    const element = this.#element;
    const shift = this.#shift;
    reader.row(element, 'a line R1 R2 R3 i j');
    const x = requireCell(reader, element[0]);
    const y = requireCell(reader, element[1]);
    const z = requireCell(reader, element[2]);
    const ij = requireOrbital(reader, element[3], size) * size + requireOrbital(reader, element[4], size);
    const r = hr.table.find(keyOf(x, y, z));
    let [re, im] = [0, 0];
    if (r !== undefined) {
      const from = r * size ** 2 + ij;
      if (this.#isMoved[from])
        throw reader.error(`the element ${element.join(' ')} comes for the second time`);
      this.#isMoved[from] = 1;
      re = values[2 * from];
      im = values[2 * from + 1];
    } else if (hr.isComplete)
      throw reader.error(`${hr.table.file} has no R = (${x}, ${y}, ${z}). Use the files of one run`);

    const count = this.readCount();
    for (let n = 0; n < count; n++) {
      reader.row(shift, 'a vector T1 T2 T3');
      if (re === 0 && im === 0) continue;
      const image = this.#images.add(
        requireCell(reader, x + shift[0]),
        requireCell(reader, y + shift[1]),
        requireCell(reader, z + shift[2]),
        reader.lineNumber,
      );
      const to = 2 * (image * size ** 2 + ij);
      this.#images.values[to] += re / count;
      this.#images.values[to + 1] += im / count;
    }
  }

  private readCount(): number {
    const what = 'the number of images';
    const count = this.reader.integer(what, 1);
    if (this.reader.lineGoesOn()) throw this.reader.error(`expected only ${what} on this line`);
    return count;
  }

  private requireAllMoved(): void {
    const { table } = this.hr;
    const { size, values } = table;
    for (let at = this.#isMoved.indexOf(0); at >= 0; at = this.#isMoved.indexOf(0, at + 1)) {
      if (values[2 * at] === 0 && values[2 * at + 1] === 0) continue;
      const element = `${(Math.floor(at / size) % size) + 1} ${(at % size) + 1}`;
      throw this.reader.error(
        `the file lacks the element ${element} at ${table.nameOf(Math.floor(at / size ** 2))}`,
      );
    }
  }
}
