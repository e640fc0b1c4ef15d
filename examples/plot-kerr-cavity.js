// A lossy Kerr cavity after a drive is switched on, in the cumulant expansion. Needs `npm install echarts@6`.
// Usage: node plot-kerr-cavity.js [file.svg] [Kerr constant]
const { ComplexArray } = require('fockspace');
const { plotCurves } = require('fockspace/plot');
const {
  bosonOps,
  dropcorr,
  expval,
  hc,
  heisenbergEomSystem,
  param,
  product,
  realParam,
  sum,
} = require('fockspace/symbolic');

/** One step of the classical Runge-Kutta method. */
function rungeKutta(rhs, t, y, dt) {
  const moved = (from, slope, h) => {
    const to = new ComplexArray(from.length);
    to.data.set(from.data.map((value, k) => value + h * slope.data[k]));
    return to;
  };
  const k1 = rhs(t, y);
  const k2 = rhs(t + dt / 2, moved(y, k1, dt / 2));
  const k3 = rhs(t + dt / 2, moved(y, k2, dt / 2));
  const k4 = rhs(t + dt, moved(y, k3, dt));
  return [k1, k2, k2, k3, k3, k4].reduce((total, slope) => moved(total, slope, dt / 6), y);
}

async function main(file = 'kerr-cavity.svg', kerr = 0.1) {
  const [a, aDag] = bosonOps('a');
  const n = aDag().mul(a());
  const H = sum([
    realParam('Δ').mul(n),
    product([realParam('K'), aDag(), aDag(), a(), a()]).div(2),
    param('F').mul(aDag()).add(hc),
  ]);
  const lindblad = [{ operator: a(), rate: realParam('κ') }];
  const parameters = { Δ: 0.5, K: Number(kerr), κ: 1 };
  const timeDependent = { F: (t) => 3 * (1 - Math.exp(-4 * t)) };

  const curves = {};
  for (const order of [1, 2, 4]) {
    const filter = dropcorr(order);
    const system = heisenbergEomSystem(H, filter, { lindblad });
    if (order === 1) console.log(String(system));
    const ode = system.compile({ parameters, timeDependent });
    const photons = ode.observable(filter(expval(n))); // mean field has no variable ⟨a† a⟩

    const dt = 0.01;
    const [times, numbers] = [[], []];
    for (let step = 0, y = ode.initialState(); step <= 2000; step++) {
      times.push(step * dt);
      numbers.push(photons(step * dt, y).re);
      y = rungeKutta(ode.rhs, step * dt, y, dt);
    }
    console.log(`Order ${order}, ${ode.size} variables: ${numbers.at(-1).toFixed(4)} photons at the end`);
    curves[order === 1 ? 'mean field' : `order ${order}`] = {
      x: times,
      y: numbers,
      style: order === 4 ? 'dashed' : 'line',
    };
  }
  await plotCurves(curves, { title: 'A driven Kerr cavity', xLabel: 'κ t', yLabel: '⟨a† a⟩' }).save(file);
}

main(...process.argv.slice(2));
