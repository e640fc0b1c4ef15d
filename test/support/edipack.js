// Reads the cases of test/fixtures/edipack.
const fs = require('node:fs');
const path = require('node:path');
const { GeneralBath, HybridBath, NormalBath, ReplicaBath } = require('fockspace/impurity');

const folder = path.join(__dirname, '../fixtures/edipack');

function readCase(name) {
  return JSON.parse(fs.readFileSync(path.join(folder, `${name}.json`), 'utf8'));
}

/** The 13 impurity problems, without the DMFT fixed points. */
const oracleCases = fs
  .readdirSync(folder)
  .filter((file) => /^(normal|superc|nonsu2)-.*\.json$/.test(file))
  .map((file) => readCase(path.basename(file, '.json')));

function bathOf({ bathType, mode, nspin, parameters: { e, v, d, u, hvec, lambda } }) {
  const Class = { normal: NormalBath, hybrid: HybridBath, replica: ReplicaBath, general: GeneralBath }[
    bathType
  ];
  return hvec
    ? new Class({ basis: hvec, coefficients: lambda, hoppings: v, mode, nspin })
    : new Class({ energies: e, hoppings: v, pairings: d, spinFlips: u });
}

/** The argument of `andersonModel`. */
function parametersOf(oracleCase) {
  const p = oracleCase.parameters;
  const diagonal = (list) => list.map((x, i) => list.map((_, j) => (i === j ? x : 0)));
  return {
    local: p.hloc,
    ...(p.hlocAnomalous && { pairing: p.hlocAnomalous }),
    interaction: { U: p.uloc, Up: p.ust, J: p.jh, Jx: p.jx, Jp: p.jp },
    chemicalPotential: p.xmu,
    hartreeShift: p.hfmode,
    bath: bathOf(oracleCase),
    ...(p.nph && {
      phonon: { frequency: p.w0Ph, coupling: diagonal(p.gPh), force: p.aPh, maxOccupation: p.nph },
    }),
  };
}

module.exports = { bathOf, oracleCases, parametersOf, readCase };
