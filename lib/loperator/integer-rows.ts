// Exact arithmetic on rows of integers.

export type IntegerRow = bigint[];

/** row −= times · other */
export function subtractMultiple(row: IntegerRow, times: bigint, other: IntegerRow): void {
  if (times === 0n) return;
  for (let k = 0; k < other.length; k++) if (other[k] !== 0n) row[k] -= times * other[k];
}

export function floorDivide(a: bigint, positive: bigint): bigint {
  const quotient = a / positive;
  return a < 0n && quotient * positive !== a ? quotient - 1n : quotient;
}
