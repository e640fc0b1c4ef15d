// A user-defined algebra that acts on states: the 3-state clock, with Z X = ω X Z and ω = exp(2πi/3).
const { Expression, Generator, groundStateSync, hc, sum } = require('fockspace');

const omega = (k) => ({ re: Math.cos((2 * Math.PI * k) / 3), im: Math.sin((2 * Math.PI * k) / 3) });

/** X^x Z^z on one site. */
class Clock extends Generator {
  algebraId = 0;

  constructor(site, x, z) {
    super([site, x % 3, z % 3]);
    [this.site, this.x, this.z] = this.indices;
  }

  simplifyProd(other, f) {
    if (other.site !== this.site) return false;
    const product = new Clock(this.site, this.x + other.x, this.z + other.z);
    if (product.x === 0 && product.z === 0) f.constTerm = omega(this.z * other.x);
    else f.terms = [[product, omega(this.z * other.x)]];
    return true;
  }

  swapWith(other, f) {
    return this.simplifyProd(other, f) ? 0 : 1;
  }

  conj(f) {
    f.terms = [[new Clock(this.site, 3 - this.x, 3 - this.z), omega(this.x * this.z)]];
  }

  localMatrix() {
    const states = [0, 1, 2];
    const matrix = states.map((row) => states.map((n) => (row === (n + this.x) % 3 ? omega(this.z * n) : 0)));
    return { site: [this.site], matrix };
  }
}

const X = (i) => new Expression(1, new Clock(i, 1, 0));
const Z = (i) => new Expression(1, new Clock(i, 0, 1));

function energyPerSite(L) {
  const site = (i) =>
    Z(i)
      .conj()
      .mul(Z((i + 1) % L))
      .add(X(i));
  const H = sum(Array.from({ length: L }, (_, i) => site(i)))
    .add(hc)
    .neg();
  return groundStateSync(H, { vector: false }).energy / L;
}

// At this critical point e(L) = e(∞) - const / L², with e(∞) = -4/3 - 2√3/π.
const [small, large] = [8, 9];
const limit =
  (large ** 2 * energyPerSite(large) - small ** 2 * energyPerSite(small)) / (large ** 2 - small ** 2);
console.log(`energy per site: ${limit.toFixed(4)}`);
