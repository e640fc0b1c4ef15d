// The linear forms that vanish on some integer vectors, exactly or modulo a number.

type Row = bigint[];

export interface LinearForm {
  readonly weights: number[];
  /** 0: none. */
  readonly modulus: number;
}

function subtractMultiple(row: Row, times: bigint, other: Row): void {
  if (times !== 0n) other.forEach((x, k) => (row[k] -= times * x));
}

function floorDivide(a: bigint, positive: bigint): bigint {
  return (a - (((a % positive) + positive) % positive)) / positive;
}

/** The Hermite normal form: rows with ascending, positive pivots, and entries above a pivot reduced by it. */
function hermiteForm(vectors: Iterable<Row>): Row[] {
  const byPivot: (Row | undefined)[] = [];
  for (let row of vectors) {
    for (let k = 0; k < row.length; k++) {
      if (row[k] === 0n) continue;
      let pivotRow = byPivot[k] ?? row.map(() => 0n);
      while (row[k] !== 0n) {
        // Euclid's algorithm, on whole rows.
        if (pivotRow[k] !== 0n) subtractMultiple(row, row[k] / pivotRow[k], pivotRow);
        if (row[k] !== 0n) [row, pivotRow] = [pivotRow, row];
      }
      byPivot[k] = pivotRow[k] < 0n ? pivotRow.map((x) => -x) : pivotRow;
    }
  }
  const rows = byPivot.filter((row) => row !== undefined);
  rows.forEach((row, r) => rows.slice(0, r).forEach((above) => reduceBy(above, row)));
  return rows;
}

function reduceBy(row: Row, pivotRow: Row): void {
  const k = pivotRow.findIndex((x) => x !== 0n);
  subtractMultiple(row, floorDivide(row[k], pivotRow[k]), pivotRow);
}

/**
 * Independent forms w with w · v ≡ 0 for every vector v, that generate all such forms; the exact ones first.
 * Row and column operations bring the vectors to a diagonal d; column j of the column operations is then a
 * form modulo d_j.
 */
export function invariantForms(vectors: Iterable<readonly number[]>, size: number): LinearForm[] {
  let rows = hermiteForm(Array.from(vectors, (vector) => vector.map(BigInt)));
  const rank = rows.length;
  let forms = Array.from({ length: size }, (_, j) => Array.from({ length: size }, (_, k) => BigInt(j === k)));
  for (;;) {
    // Column operations, as row operations on the transpose with the forms beside it.
    const columns = hermiteForm(forms.map((form, j) => [...rows.map((row) => row[j]), ...form]));
    forms = columns.map((column) => column.slice(rank));
    rows = hermiteForm(rows.map((_, r) => columns.map((column) => column[r])));
    if (rows.every((row, r) => row.every((x, k) => x === 0n || k === r))) break;
  }
  const exact = forms.slice(rank).map((form) => ({ weights: form.map(Number), modulus: 0 }));
  const modular = rows.flatMap((row, r) => {
    const weights = forms[r].map((x) => Number(x - row[r] * floorDivide(x, row[r])));
    return row[r] > 1n ? [{ weights, modulus: Number(row[r]) }] : [];
  });
  return [...exact, ...modular];
}
