// Hamiltonians with dense two-body terms.
const path = require('node:path');
const { c, cDag, n, product, readFcidump, sum } = require('fockspace');
const { randomNumbers } = require('./reference');

const molecule = (name, options) =>
  readFcidump(path.join(__dirname, `../fixtures/pyscf/${name}.fcidump`), options);

/**
 * Random one-body and two-body terms, not Hermitian. A mode is { label, charges }, and the terms keep the sum of each
 * charge, modulo `moduli` where those are not 0. Only the modes with `interacts` take part in two-body terms.
 */
function randomTerms(modes, moduli, { isComplex = false, seed = 1, interacts = () => true } = {}) {
  const random = randomNumbers(seed);
  const pairs = modes.filter(interacts).flatMap((a, k, all) => all.slice(0, k).map((b) => [a, b]));
  const chargeOf = (tuple, q) => tuple.reduce((total, { charges }) => total + charges[q], 0);
  const conserves = (a, b) =>
    moduli.every((modulus, q) => (chargeOf(a, q) - chargeOf(b, q)) % (modulus || Infinity) === 0);
  const terms = [modes.map((mode) => [mode]), pairs].flatMap((tuples) =>
    tuples.flatMap((a) =>
      tuples
        .filter((b) => conserves(a, b))
        .map((b) =>
          product([
            { re: random(), im: isComplex ? random() : 0 },
            ...a.map(({ label }) => cDag(...label)),
            ...b.map(({ label }) => c(...label)),
          ]),
        ),
    ),
  );
  return sum(terms).add(random());
}

/** The conditions that the charges of such modes have these values. */
function fixCharges(modes, moduli, values) {
  return moduli.map((modulo, q) => ({
    operator: sum(modes.map(({ label, charges }) => n(...label).mul(charges[q]))),
    value: values[q],
    ...(modulo > 0 && { modulo }),
  }));
}

module.exports = { fixCharges, molecule, randomTerms };
