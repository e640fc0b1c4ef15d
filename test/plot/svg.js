// Reads a plot back from its SVG.
const { inflateSync } = require('node:zlib');

const ENTITIES = { lt: '<', gt: '>', amp: '&', quot: '"', '#39': "'" };

/** Each text, with the point at which it is anchored. */
function placedTexts({ svg }) {
  return [...svg.matchAll(/<text([^>]*)>([^<]*)<\/text>/g)].map(([, attributes, text]) => {
    const [x, y] = /translate\((\S+) (\S+)\)/.exec(attributes)?.slice(1).map(Number) ?? [];
    const side = /text-anchor="(\w+)"/.exec(attributes)?.[1];
    return { x, y, side, text: text.replace(/&([#\w]+);/g, (_, name) => ENTITIES[name]) };
  });
}

const texts = (figure) => placedTexts(figure).map(({ text }) => text);

/** From pixels to the units of linear axes, as a reader would get them from the labels. */
function scales(figure) {
  const ticks = placedTexts(figure)
    .map((tick) => ({ ...tick, value: Number(tick.text.replace('−', '-')) }))
    .filter(({ value }) => Number.isFinite(value));
  const reading = (side, axis) => {
    const [a, b] = ticks.filter((tick) => tick.side === side);
    return (pixel) => a.value + ((pixel - a[axis]) * (b.value - a.value)) / (b[axis] - a[axis]);
  };
  return [reading('middle', 'x'), reading('end', 'y')];
}

/** The vertices of each thin line, such as an error bar, in the units of the axes. */
function strokes(figure) {
  const [x, y] = scales(figure);
  return [...figure.svg.matchAll(/<polyline points="([^"]*)"/g)].map(([, points]) =>
    [...points.matchAll(/([-\d.]+) ([-\d.]+)/g)].map(([, px, py]) => [x(Number(px)), y(Number(py))]),
  );
}

/** The same for each curve. */
function curves(figure) {
  const [x, y] = scales(figure);
  return [...figure.svg.matchAll(/<path d="([^"]*)"[^>]*stroke-width="1.7"[^>]*stroke-linejoin[^>]*>/g)].map(
    ([, path]) =>
      [...path.matchAll(/[ML]([-\d.]+) ([-\d.]+)/g)].map(([, px, py]) => [x(Number(px)), y(Number(py))]),
  );
}

/** The first picture, as a function from fractions of its width and height, from the lower left, to shades. */
function shades({ svg }) {
  const png = Buffer.from(/base64,([^"]*)/.exec(svg)[1], 'base64');
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const rows = inflateSync(png.subarray(png.indexOf('IDAT') + 4));
  expect(rows).toHaveLength(height * (width + 1));
  expect(png.subarray(-8).toString('hex')).toBe('49454e44ae426082'); // IEND and its checksum
  return (x, y) => rows[Math.floor((1 - y) * height) * (width + 1) + 1 + Math.floor(x * width)];
}

module.exports = { curves, placedTexts, shades, strokes, texts };
