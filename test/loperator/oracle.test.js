const fs = require('fockspace');
const { cases } = require('../fixtures/pycommute/operators.json');
const { expectClose } = require('../support/matchers');
const { expressionFrom, scalarFrom } = require('../support/oracle');
const { applyNaively, randomVector } = require('../support/reference');

const numbers = (states) => Array.from(states, Number);

describe.each(cases.map((entry) => [entry.name, entry]))('%s', (_, expected) => {
  const expression = expressionFrom(expected.expr);
  const space = new fs.HilbertSpace(expression, { bosonDim: expected.bosonDim });
  const operator = new fs.LOperator(expression, space);

  test('has the same space and matrix', () => {
    const { dim, vecSize, totalNBits } = expected;
    expect([space.dim, space.vecSize, space.totalNBits]).toEqual([dim, vecSize, totalNBits]);

    const elements = [...new fs.SpacePartition(operator, space).matrixElements(operator)];
    expect(elements.map(({ row, column }) => numbers([row, column]))).toEqual(
      expected.matrix.map(([row, column]) => [row, column]),
    );
    const states = numbers(space);
    const dense = fs.makeMatrix(operator);
    expected.matrix.forEach(([row, column, scalar], k) => {
      const { re, im } = scalarFrom(scalar);
      for (const value of [elements[k].value, dense.get(states.indexOf(row), states.indexOf(column))]) {
        expect(Math.hypot(value.re - re, value.im - im)).toBeLessThanOrEqual(
          1e-12 * Math.max(1, Math.hypot(re, im)),
        );
      }
    });

    const plain = randomVector(vecSize, false);
    expectClose(operator.apply(plain), applyNaively(expression, space, plain), 1e-12);
  });

  if (expected.eigenvalues) {
    test.each(['dense', 'lanczos', 'arpack'])('has the same spectrum by %s', (method) => {
      const whole = fs.eigenstatesSync(expression, { count: space.dim, basis: fs.sector(space), method });
      expectClose(whole.energies, expected.eigenvalues, 1e-10);
      const count = Math.min(5, space.dim);
      const lowest = fs.eigenstatesSync(expression, { count, bosonDim: expected.bosonDim, method });
      expectClose(lowest.energies, expected.eigenvalues.slice(0, count), 1e-10);
    });

    test('has the same partition', () => {
      expect(new fs.SpacePartition(operator, space).subspaceBases().map(numbers)).toEqual(expected.partition);
    });
  }

  if (expected.sectors) {
    test('has the same sectors', () => {
      for (const { N, states } of expected.sectors) {
        expect(numbers(fs.nFermionSectorBasisStates(space, N))).toEqual(states);
        expect(fs.nFermionSectorSize(space, N)).toBe(states.length);
        const view = new fs.NFermionSectorView(new Float64Array(states.length), space, N);
        expect(states.map((state) => view.mapIndex(state))).toEqual([...states.keys()]);
      }
      for (const { sectors, states } of expected.multisectors ?? []) {
        expect(numbers(fs.nFermionMultiSectorBasisStates(space, sectors))).toEqual(states);
        expect(fs.nFermionMultiSectorSize(space, sectors)).toBe(states.length);
        const view = new fs.NFermionMultiSectorView(new Float64Array(states.length), space, sectors);
        expect(states.map((state) => view.mapIndex(state))).toEqual([...states.keys()]);
      }
    });
  }
});
