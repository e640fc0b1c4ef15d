import { inspect } from 'node:util';
import { requirePath } from '../io/paths';
import { writeWhole } from '../io/write-whole';
import { invalidArgument } from '../runtime/validate';

/**
 * A finished picture.
 *
 * @example
 * await plotCurves({ x: [0, 1, 2], y: [0, 1, 4] }).save('parabola.svg');
 */
export class Figure {
  /** The SVG document, which refers to no other file. */
  readonly svg: string;

  /** @internal */
  constructor(svg: string) {
    this.svg = svg;
    Object.freeze(this);
  }

  /** Writes the SVG file, whole or not at all. */
  async save(file: string | URL): Promise<void> {
    if (/\.(png|pdf|jpe?g|eps)$/i.test(requirePath(file, 'the file')))
      throw invalidArgument(
        'the name of an SVG file',
        'the file',
        file,
        'Convert it afterwards, as with rsvg-convert.',
      );
    await writeWhole(file, this.svg);
  }

  /** @internal */
  [inspect.custom](): string {
    return `Figure(${Math.ceil(this.svg.length / 1000)} kB of SVG)`;
  }
}
