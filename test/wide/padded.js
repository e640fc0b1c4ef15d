// A problem of a few modes, and the same among 100 idle ones. The two must agree in everything.
const fs = require('fockspace');
const { range } = require('../support/systems');

const { HilbertSpace, n, sector, sum } = fs;

/** They sort between the modes (site, 'dn') and (site, 'up'). Pairs of filled ones leave all signs as they were. */
const idle = range(100).map((k) => [k % 5, `idle ${String(Math.floor(k / 5)).padStart(2, '0')}`]);
const isFilled = ([, label]) => label.endsWith('3') || label.endsWith('7');
const isIdle = ([, label]) => String(label).startsWith('idle');
const strays = sum(
  idle.map((indices) =>
    isFilled(indices)
      ? n(...indices)
          .sub(1)
          .neg()
      : n(...indices),
  ),
);

function leavingIdle({ map, particleHole, phase, ...others }) {
  return {
    ...others,
    ...(map && { map: (indices) => (isIdle(indices) ? indices : map(indices)) }),
    ...(phase && { phase: (indices) => (isIdle(indices) ? 1 : phase(indices)) }),
    ...(particleHole && { particleHole: (indices) => !isIdle(indices) }),
  };
}

/** [narrow, wide] */
function bothBases(H, options) {
  const narrow = sector(H, options);
  const modes = [...narrow.space.elementarySpaces, ...idle.map((indices) => fs.makeSpaceFermion(...indices))];
  const wide = sector(new HilbertSpace(modes), {
    ...options,
    fix: [...(options.fix ?? []), { operator: strays, value: 0 }],
    symmetries: options.symmetries?.map(leavingIdle),
  });
  return [narrow, wide];
}

module.exports = { bothBases, idle };
