const { inspect } = require('node:util');
const { ComplexArray, evolveSync, LOperator, sector } = require('fockspace');
const S = require('fockspace/symbolic');
const { expectScalarsClose } = require('../support/matchers');
const { randomVector } = require('../support/reference');
const { a, aDag, expectSame, f, fDag, I, γ, range, x, y, z } = require('./support');

const {
  corr,
  dropcorr,
  droplen,
  expval,
  hc,
  heisenbergEom,
  heisenbergEomSystem,
  param,
  product,
  realParam,
  sum,
  sumOver,
} = S;
const [ω, ε, g, κ, Γ, χ] = [...'ωεgκΓχ'].map((name) => realParam(name));
const [lower, raise] = S.tlspmOps('σ');
const n = aDag().mul(a());
const variablesOf = (system) => system.equations.map(({ variable }) => String(variable));

function integrate(rhs, start, duration, steps = 200) {
  const dt = duration / steps;
  const shifted = (state, slope, h) => {
    const moved = new ComplexArray(state.length);
    moved.data.set(state.data.map((value, k) => value + h * slope.data[k]));
    return moved;
  };
  let state = start;
  for (let t = 0, step = 0; step < steps; t = dt * ++step) {
    const k1 = rhs(t, state);
    const k2 = rhs(t + dt / 2, shifted(state, k1, dt / 2));
    const k3 = rhs(t + dt / 2, shifted(state, k2, dt / 2));
    const k4 = rhs(t + dt, shifted(state, k3, dt));
    state = [k1, k2, k2, k3, k3, k4].reduce((total, slope) => shifted(total, slope, dt / 6), state);
  }
  return state;
}

describe('one equation', () => {
  test('the Rabi model with losses', () => {
    const H = sum([ω.mul(n), ε.mul(z()), product([g, x(), a().add(hc)])]);
    const lindblad = [
      { operator: a(), rate: κ },
      { operator: lower(), rate: Γ },
    ];
    expectSame(
      heisenbergEom(a(), H, { lindblad }),
      ω
        .mul(I)
        .add(κ.div(2))
        .mul(a())
        .add(product([I, g, x()]))
        .neg(),
    );
    expectSame(heisenbergEom(z(), H, { lindblad }), product([2, g, y(), a().add(hc)]).sub(Γ.mul(z().add(1))));
  });

  test('a sum of dissipators differs from the dissipator of a sum, and captures no index', () => {
    expectSame(heisenbergEom(a('i'), 0, { lindblad: [{ operator: a('i'), sumOver: 'i' }] }), a('i').div(-2));
    expectSame(heisenbergEom(a('i'), 0, { lindblad: [sumOver('j', a('j'))] }), sumOver('j', a('j')).div(-2));
    const lindblad = [{ operator: a('i'), rate: realParam('κ', 'i'), sumOver: ['i'] }];
    expectSame(heisenbergEom(a(2), 0, { lindblad }), realParam('κ', 2).mul(a(2)).div(-2));
  });

  test('a pair of jump operators is made Hermitian', () => {
    expectSame(
      heisenbergEom(a(1), 0, { lindblad: [{ operator: [a(1), a(2)], rate: κ }] }),
      κ.mul(a(2)).div(-4),
    );
    const lindblad = [{ operator: [a('i'), a('j')], rate: param('R', 'i', 'j'), sumOver: ['i', 'j'] }];
    const rates = param('R', 'i', 'k').add(param('R', 'k', 'i').conj());
    expectSame(heisenbergEom(a('k'), 0, { lindblad }), sumOver('i', rates.mul(a('i'))).div(-4));
  });
});

describe('systems', () => {
  const H = ω.mul(n).add(product([χ, aDag(), aDag().add(a()), a()]));
  const options = { lindblad: [{ operator: a(), rate: Γ }], seeds: a() };

  test('an anharmonic cavity closes on three averages', () => {
    const system = heisenbergEomSystem(H, 2, options);
    expect(String(system).split('\n')).toEqual([
      'dₜ⟨a()⟩ = -1/2 Γ ⟨a()⟩ - 1i ω ⟨a()⟩ - 2i χ ⟨a†() a()⟩ - 1i χ ⟨a()²⟩',
      'dₜ⟨a†() a()⟩ = -Γ ⟨a†() a()⟩',
      'dₜ⟨a()²⟩ = -2i χ ⟨a()⟩ - Γ ⟨a()²⟩ - 2i ω ⟨a()²⟩',
    ]);
    expect(String(heisenbergEomSystem(H, (e) => droplen(2)(e), options))).toBe(String(system));
    expect(system.toLatex()).toContain(String.raw`\frac{d}{dt} \langle {a} \rangle &= -\frac{1}{2}`);
    expect(inspect(system)).toMatch(/^EquationSystem\(3\)\n/);
  });

  test('and on one cumulant', () => {
    const [equation, ...others] = heisenbergEomSystem(H, 1, { ...options, cumulants: true });
    const α = corr(a());
    expect(others).toEqual([]);
    expectSame(
      equation.derivative,
      sum([Γ.div(2), ω.mul(I), product([2, I, χ, α.conj()]), product([I, χ, α])])
        .mul(α)
        .neg(),
    );
  });

  test('many modes and atoms need 6 averages, or 15 cumulants', () => {
    const dicke = sum([
      sumOver('i', product([realParam('ω', 'i'), aDag('i'), a('i')])),
      sumOver('α', realParam('ε', 'α').mul(z('α'))).div(2),
      sumOver(['i', 'α'], product([realParam('g', 'i', 'α'), a('i').add(hc), x('α')])),
    ]);
    const lindblad = [{ operator: lower('α'), rate: realParam('Γ', 'α'), sumOver: 'α' }];
    expect(heisenbergEomSystem(dicke, 2, { lindblad, seeds: z('α') }).size).toBe(6);
    expect(heisenbergEomSystem(dicke, 2, { lindblad, cumulants: true }).size).toBe(15);
  });

  test('left sides keep integers and the names of a group, and avoid the symbols of H', () => {
    const [[c, cDag], [d, dDag]] = S.fermionGroup(['c', 'd']);
    expect(variablesOf(heisenbergEomSystem(cDag(1).mul(d(2)).add(hc), 1))).toEqual(['⟨c(1)⟩', '⟨d(2)⟩']);
    expect(heisenbergEomSystem(dDag('k').mul(d('k')), 2, { seeds: [c('m'), c(1)] }).size).toBe(1);
    expect(String(heisenbergEomSystem(aDag('i').mul(a('i')), 1))).toBe('dₜ⟨a(j)⟩ = -1i δ[i,j] ⟨a(i)⟩');
  });

  test('default seeds include the jump operators, and an adjoint gets no equation of its own', () => {
    const [b] = S.bosonOps('b');
    expect(variablesOf(heisenbergEomSystem(n, 1, { lindblad: [b()] }))).toEqual(['⟨a()⟩', '⟨b()⟩']);
    const seeds = [aDag().pow(2), a().pow(2), aDag().mul(b()), b().conj().mul(a())];
    expect(variablesOf(heisenbergEomSystem(n, 2, { seeds }))).toEqual(['⟨a†() b()⟩', '⟨a()²⟩']);
  });
});

describe('compiled systems', () => {
  /** Where the order is the number of sites, or H is quadratic, nothing is neglected. */
  function expectExactDynamics(H, filter, { state, observables, cumulants, ...values }) {
    const ode = heisenbergEomSystem(H, filter, { seeds: observables, cumulants }).compile(values);
    const norm = [...S.vacExpVal(1, { state })][0][1];
    const end = integrate(
      ode.rhs,
      ode.initialState((A) => S.vacExpVal(A, { state }).div(norm)),
      0.7,
    );

    const [numerical, creator, ...measured] = S.toExpression([H, state, ...observables], values);
    const basis = sector(numerical);
    const vacuum = new Float64Array(basis.dim);
    vacuum[basis.indexOf(0)] = 1 / Math.sqrt(norm.re);
    const vector = evolveSync(numerical, new LOperator(creator, basis).apply(vacuum), 0.7, { basis });
    const expected = measured.map((A) => new LOperator(A, basis).expectation(vector));
    expectScalarsClose(
      observables.map((A) => ode.observable(A)(0.7, end)),
      expected,
      1e-8,
    );
  }

  test.each([
    [droplen(2), false],
    [dropcorr(2), false],
    [droplen(2), true],
  ])('two spins follow the exact evolution (%#)', (filter, cumulants) => {
    const bond = (name, p, q) => product([realParam(name, 'i', 'j'), p('i'), q('j')]);
    const H = sumOver(['i', 'j'], bond('J', x, x).add(bond('K', y, z))).add(
      sumOver('i', realParam('h', 'i').mul(z('i'))),
    );
    expectExactDynamics(H, filter, {
      cumulants,
      ranges: 2,
      parameters: {
        J: [
          [0.3, 0.4],
          [0.1, 0],
        ],
        K: (i, j) => (i === j ? 0 : 0.2 + i / 3),
        h: [0.5, -0.2],
      },
      state: raise(0).add(raise(1).mul(I)).add(2),
      observables: [z('i'), x('i').mul(y('j'))]
        .map((A) => sumOver(S.externalIndices(A), A))
        .concat(x(1), y(0).mul(z(1))),
    });
  });

  test.each([
    [dropcorr(2), false],
    [droplen(2), true],
    [droplen(4), true],
  ])('paired fermions follow it too (%#)', (filter, cumulants) => {
    const hop = product([param('t', 'i', 'j'), fDag('i'), f('j')]);
    const H = sumOver(['i', 'j'], hop.add(product([param('Δ', 'i', 'j'), f('i'), f('j')]))).add(hc);
    expectExactDynamics(H, filter, {
      cumulants,
      ranges: { f: { from: 1, to: 3 } },
      parameters: { t: (i, j) => ({ re: 0.1 * i, im: 0.1 * j }), Δ: (i, j) => 0.1 * i * i - 0.05 * j },
      state: fDag(1).add(fDag(3).mul(I)).mul(fDag(2)).add(1),
      observables: [sumOver('i', fDag('i').mul(f('i'))), fDag(3).mul(f(1)), fDag(1).mul(fDag(2))],
    });
  });

  test('Majorana pairs rotate', () => {
    const H = sumOver(['i', 'j'], product([I, realParam('A', 'i', 'j'), γ('i'), γ('j')]));
    const ode = heisenbergEomSystem(H, 2, { cumulants: true }).compile({
      ranges: 3,
      parameters: { A: (i, j) => (i === 0 && j === 1 ? 0.5 : 0) },
    });
    const start = ode.initialState((A) => (A.equals(γ(0).mul(γ(2))) ? I : 0));
    expect(ode.variables).toEqual(['⟨γ(0) γ(1)⟩c', '⟨γ(0) γ(2)⟩c', '⟨γ(1) γ(2)⟩c']);
    expectScalarsClose(
      [...integrate(ode.rhs, start, 1)],
      [0, { re: 0, im: Math.cos(1) }, { re: 0, im: -Math.sin(1) }],
      1e-9,
    );
  });

  test('a laser gives the same rates with sums as written out, and in averages as in cumulants', () => {
    const H = sumOver('i', product([realParam('g', 'i'), aDag(), lower('i')]).add(hc)).add(
      sumOver(['i', 'j'], z('i').mul(z('j'))).div(7),
    );
    const pump = (i) => ({ operator: raise(i), rate: 0.4 });
    const values = { ranges: 3, parameters: { g: [1, 0.7, 0.2] } };
    const summed = { lindblad: [a(), { ...pump('i'), sumOver: 'i' }] };
    const systems = [
      heisenbergEomSystem(H, dropcorr(2), summed),
      heisenbergEomSystem(H, 2, { ...summed, cumulants: true }),
      heisenbergEomSystem(S.substitute(H, values), dropcorr(2), {
        lindblad: [a(), ...range(0, 2).map(pump)],
      }),
    ];
    const state = sum([2, aDag().mul(raise(0)), raise(1), aDag()]);
    const [first, ...others] = systems.map((system) => {
      const ode = system.compile(values);
      const end = integrate(
        ode.rhs,
        ode.initialState((A) => S.vacExpVal(A, { state }).div(7)),
        0.3,
        100,
      );
      return [n, a(), z(2), x(0).mul(y(1)), aDag().mul(lower(1))].map((A) => ode.observable(A)(0.3, end));
    });
    for (const other of others) expectScalarsClose(other, first, 1e-9);
  });

  test('a drive depends on time, and no name is ever run as code', () => {
    const H = param('constructor').mul(aDag()).add(hc).add(realParam('process').mul(n));
    const ode = heisenbergEomSystem(H, 1, { lindblad: [{ operator: a(), rate: 2 }] }).compile({
      parameters: { process: 0 },
      timeDependent: { constructor: (t) => ({ re: 0, im: Math.exp(-t) }) },
    });
    expectScalarsClose([...integrate(ode.rhs, ode.initialState(), 2)], [2 * Math.exp(-2)], 1e-9);
    expectScalarsClose(
      [ode.observable(param('constructor').conj().mul(a()))(0, ComplexArray.from([3]))],
      [{ re: 0, im: -3 }],
      0,
    );
    expect(inspect(ode)).toBe('CompiledEquations(1) [⟨a()⟩]');
  });

  test('each variable appears once, and the derivative may overwrite the state', () => {
    const H = sumOver(['i', 'j'], aDag('i').mul(a('j')));
    const ode = heisenbergEomSystem(H, 2, { seeds: [aDag('i').mul(a('j')), expval(a('i').pow(2))] }).compile({
      ranges: 3,
    });
    expect(ode.size).toBe(6 + 6);
    const state = randomVector(ode.size, true);
    const expected = [...ode.rhs(0, state)];
    expect([...ode.rhs(0, state, state)]).toEqual(expected);
  });
});
