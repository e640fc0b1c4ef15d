// Reduces a line to what can be seen of it. Points are fractions of the axes, and NaN marks a gap.
export type Point = [x: number, y: number];

export const GAP: Point = [NaN, NaN];

/** Lines across the whole picture. */
export const level = (y: number): Point[] => [[0, y], [1, y], GAP];
export const upright = (x: number): Point[] => [[x, 0], [x, 1], GAP];

/** Of each run of points within one of `columns` strips, keeps the first, lowest, highest and last. */
export function thinned(count: number, pointAt: (k: number) => Point, columns: number): Point[] {
  const kept: Point[] = [];
  const columnOf = ([x, y]: Point) =>
    Number.isNaN(x + y) ? NaN : Math.min(columns, Math.max(-1, Math.floor(x * columns)));
  for (let first = 0, next = 1; first < count; first = next++) {
    const column = columnOf(pointAt(first));
    let [lowest, highest] = [first, first];
    let [low, high] = [pointAt(first)[1], pointAt(first)[1]];
    for (; next < count; next++) {
      const point = pointAt(next);
      if (!Object.is(columnOf(point), column)) break;
      if (point[1] < low) [lowest, low] = [next, point[1]];
      if (point[1] > high) [highest, high] = [next, point[1]];
    }
    if (Number.isNaN(column)) kept.push(GAP);
    else
      for (const k of new Set([first, lowest, highest, next - 1].sort((a, b) => a - b)))
        kept.push(pointAt(k));
  }
  return kept;
}

export function isInside([x, y]: Point): boolean {
  return x >= 0 && x <= 1 && y >= 0 && y <= 1;
}

/** The parts of the line within the unit square. */
export function clipped(points: readonly Point[]): Point[] {
  const parts: Point[] = [];
  for (let k = 1; k < points.length; k++) {
    const [from, to] = [points[k - 1], points[k]];
    let [enter, leave] = [0, 1];
    for (const axis of [0, 1]) {
      const change = to[axis] - from[axis];
      if (change === 0 && from[axis] >= 0 && from[axis] <= 1) continue;
      const crossings = [-from[axis] / change, (1 - from[axis]) / change];
      [enter, leave] = [Math.max(enter, Math.min(...crossings)), Math.min(leave, Math.max(...crossings))];
    }
    if (!(enter <= leave)) continue;
    const along = (t: number): Point => [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
    if (parts.at(-1) !== from) parts.push(GAP, along(enter));
    parts.push(leave === 1 ? to : along(leave));
  }
  return parts;
}
