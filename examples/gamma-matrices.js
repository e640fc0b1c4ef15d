// Dirac's gamma matrices as a user-defined algebra: {γ^μ, γ^ν} = 2 η^μν, with η = diag(1, -1, -1, -1).
const { anticommutator, Expression, Generator, product, sum } = require('fockspace');

const eta = [1, -1, -1, -1];

class Gamma extends Generator {
  algebraId = 0;

  // γ^ν γ^μ = -γ^μ γ^ν for ν > μ
  swapWith() {
    return -1;
  }

  // γ^μ γ^μ = η^μμ
  simplifyProd(other, f) {
    f.constTerm = eta[this.indices.at(0)];
    return this.equal(other);
  }

  // γ^0 is Hermitian, and the others are anti-Hermitian.
  conj(f) {
    f.terms = [[this, eta[this.indices.at(0)]]];
  }

  toString() {
    return `gamma(${this.indices})`;
  }
}

const gamma = [0, 1, 2, 3].map((mu) => new Expression(1, new Gamma([mu])));
const gamma5 = product([{ re: 0, im: 1 }, ...gamma]);
const contracted = (inner) => sum(gamma.map((g, mu) => product([eta[mu], g, inner, g])));

console.log(`γ5 = ${gamma5}`);
console.log(`γ5 γ5 = ${gamma5.pow(2)}`);
console.log(`γ5† - γ5 = ${gamma5.conj().sub(gamma5)}`);
console.log(`{γ5, γ^2} = ${anticommutator(gamma5, gamma[2])}`);
console.log(`γ^μ γ_μ = ${contracted(1)}`);
console.log(`γ^μ γ^1 γ_μ = ${contracted(gamma[1])}`);
