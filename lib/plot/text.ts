// ECharts keeps the widths of texts in a plain object, with the text as the key. A text such as '__proto__', or a
// longer one that is cut down to it, would reach Object.prototype. It goes in behind a guard, which the SVG loses.

/** A control character, which no label has. */
const GUARD = '\u0001';

export function guarded(text: string): string {
  const isRisky = Object.getOwnPropertyNames(Object.prototype).some((name) => text.startsWith(name));
  return isRisky ? GUARD + text : text;
}

export function withoutGuards(svg: string): string {
  return svg.replaceAll(GUARD, '');
}
