/** The largest j1 + j2 + j3 at which the sum below is exact in double precision. */
export const MAX_TOTAL_MOMENTUM = 48;

const factorials = [1n];
for (let k = 1; k <= MAX_TOTAL_MOMENTUM + 1; k++) factorials.push(factorials[k - 1] * BigInt(k));

function binomial(n: number, k: number): number {
  return k < 0 || k > n ? 0 : Number(factorials[n] / (factorials[k] * factorials[n - k]));
}

function factorialProduct(...values: number[]): number {
  return Number(values.reduce((product, value) => product * factorials[value], 1n));
}

/** The Wigner 3j symbol (j1 j2 j3; m1 m2 -m1-m2) of integers that form a triangle, by Racah's sum. */
function wigner3j(j1: number, j2: number, j3: number, m1: number, m2: number): number {
  const m3 = -m1 - m2;
  if (Math.abs(m1) > j1 || Math.abs(m2) > j2 || Math.abs(m3) > j3) return 0;
  const [a, b, c] = [j1 + j2 - j3, j1 - j2 + j3, j2 + j3 - j1];
  let sum = 0;
  for (let z = 0; z <= a; z++) {
    sum += (-1) ** z * binomial(a, z) * binomial(b, j1 - m1 - z) * binomial(c, j2 + m2 - z);
  }
  const numerator = factorialProduct(j1 + m1, j1 - m1, j2 + m2, j2 - m2, j3 + m3, j3 - m3);
  return (-1) ** (j1 - j2 - m3) * sum * Math.sqrt(numerator / factorialProduct(a + b + c + 1, a, b, c));
}

/** The Gaunt coefficients cᵏ(m, m′) of a shell, indexed by l + m and l + m′. */
export function gauntCoefficients(l: number, k: number): number[][] {
  const scale = (2 * l + 1) * wigner3j(l, k, l, 0, 0);
  const ms = Array.from({ length: 2 * l + 1 }, (_, i) => i - l);
  return ms.map((m) => ms.map((other) => (-1) ** m * scale * wigner3j(l, k, l, -m, m - other)));
}
