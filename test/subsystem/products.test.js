const fc = require('fast-check');
const { c, cDag, ComplexArray, HilbertSpace, Matrix, SparseMatrix, Sp, sum } = require('fockspace');
const {
  embed,
  embeddingUnitary,
  fermionicKron,
  fockSpace,
  numberConservation,
  operatorMatrix,
  parityConservation,
  partialTrace,
  subregion,
  tensorProduct,
} = require('fockspace/subsystem');
const { expectError } = require('../support/errors');
const { expectClose } = require('../support/matchers');
const { elementOf, randomVector } = require('../support/reference');
const { range } = require('../support/systems');
const {
  dense,
  expectMatrix,
  kron,
  randomMatrix,
  real,
  restricted,
  tabulate,
  times,
  trace,
  u,
  withParticles,
} = require('./formulas');

const isEven = (m, n) => [...(m ^ n).toString(2)].filter((digit) => digit === '1').length % 2 === 0;

function sparse(matrix) {
  const triplets = matrix.toArray().flatMap((row, i) => row.map((value, j) => [i, j, value]));
  return new SparseMatrix(matrix.rows, matrix.cols, triplets);
}

/** Five modes with shuffled labels, dealt into up to three blocks. */
function forAllPartitions(check) {
  const labels = fc.shuffledSubarray(range(5), { minLength: 5 });
  const owners = fc.array(fc.nat(2), { minLength: 5, maxLength: 5 });
  const property = fc.property(labels, owners, fc.nat(1000), (modes, owner, seed) => {
    const blocks = range(3).map((s) => range(5).filter((i) => owner[i] === s));
    const spaces = blocks.map((block) => fockSpace(block.map((i) => modes[i])));
    const matrices = spaces.map(({ dim }, s) => randomMatrix(dim, seed + s));
    check({ space: fockSpace(modes), blocks, spaces, matrices, seed });
  });
  fc.assert(property, { seed: 7, numRuns: 15 });
}

describe('worked results', () => {
  test('embedding unitaries', () => {
    expect([...embeddingUnitary([[2], [1]], fockSpace([1, 2])).values]).toEqual([1, 1, 1, -1]);
    expect([...embeddingUnitary([[1, 3], [2]], fockSpace([1, 2, 3])).values]).toEqual([
      1, 1, 1, 1, 1, 1, -1, -1,
    ]);
    expectMatrix(embeddingUnitary([[1], [2, 3]], fockSpace([1, 2, 3])), Matrix.identity(8));
  });

  test.each([
    [
      [[2], [1]],
      [1, 2],
    ],
    [
      [
        [1, 3],
        [2, 4],
      ],
      [1, 2, 3, 4],
    ],
  ])('over %j the kron sorts the operators, and the tensor product is its negative', (blocks, modes) => {
    const word = (labels) => labels.map((i) => c(i)).reduce((a, b) => a.mul(b));
    const [space, spaces] = [fockSpace(modes), blocks.map((block) => fockSpace(block))];
    const factors = blocks.map((block, s) => operatorMatrix(word(block), spaces[s]));
    expectMatrix(fermionicKron(factors, spaces, { space }), operatorMatrix(word(modes), space), 0);
    expectMatrix(tensorProduct(factors, spaces, { space }), operatorMatrix(word(modes).neg(), space), 0);
  });

  test('(c†₁ + c†₃) c†₂ |0⟩ reduced to modes 1 and 3', () => {
    const space = fockSpace([1, 2, 3]);
    const make = dense(operatorMatrix(cDag(1).add(cDag(3)).mul(cDag(2)), space));
    const rho = tabulate(8, (m, n) => (make.get(m, 0).re * make.get(n, 0).re) / 2);
    const reduced = (x) => [
      [0, 0, 0, 0],
      [0, 0.5, x, 0],
      [0, x, 0.5, 0],
      [0, 0, 0, 0],
    ];
    expectMatrix(partialTrace(rho, space, [1, 3]), reduced(0.5), 0);
    expectMatrix(partialTrace(rho, space, [1, 3], { phases: false }), reduced(-0.5), 0);
  });
});

describe('identities', () => {
  test('the kron follows its formula, dense or sparse, in any order of the blocks', () => {
    forAllPartitions(({ space, blocks, spaces, matrices }) => {
      const expected = kron(matrices, blocks);
      expectMatrix(fermionicKron(matrices, spaces, { space }), expected);
      const reversed = fermionicKron(matrices.map(sparse).toReversed(), spaces.toReversed(), { space });
      expect(reversed).toBeInstanceOf(SparseMatrix);
      expectMatrix(reversed, expected);
      expectMatrix(
        fermionicKron(matrices, spaces, { space, phases: false }),
        kron(matrices, blocks, () => 1),
      );
    });
  });

  test('the tensor product is the product of the embeddings, and u(m xor n) times the kron', () => {
    forAllPartitions(({ space, blocks, spaces, matrices }) => {
      for (const phases of [true, false]) {
        const product = matrices
          .map((a, s) => embed(a, spaces[s], space, { phases }))
          .reduce((a, b) => a.mul(b));
        expectMatrix(tensorProduct(matrices, spaces, { space, phases }), product);
      }
      const K = kron(matrices, blocks);
      const expected = tabulate(32, (m, n) => times(real(u(blocks, m ^ n)), K.get(m, n)));
      expectMatrix(tensorProduct(matrices, spaces, { space }), expected);
    });
  });

  test('the unitary turns plain products into fermionic ones', () => {
    forAllPartitions(({ space, blocks, spaces, matrices, seed }) => {
      const U = dense(embeddingUnitary(spaces, space));
      expectMatrix(
        U,
        tabulate(32, (m, n) => (m === n ? u(blocks, n) : 0)),
      );
      const even = spaces.map(({ dim }, s) => randomMatrix(dim, seed + s, isEven));
      expectMatrix(tensorProduct(even, spaces, { space }), U.mul(kron(even, blocks, () => 1)).mul(U));

      const alone = [matrices[0], ...spaces.slice(1).map(({ dim }) => Matrix.identity(dim))];
      const V = dense(embeddingUnitary([spaces[0]], space));
      expectMatrix(embed(matrices[0], spaces[0], space), kron(alone, blocks));
      expectMatrix(embed(matrices[0], spaces[0], space), V.mul(kron(alone, blocks, () => 1)).mul(V));
    });
  });

  test('the kron of vectors has the creators of the first block leftmost', () => {
    forAllPartitions(({ space, blocks, spaces, seed }) => {
      const vectors = spaces.map(({ dim }, s) => randomVector(dim, s === 1, seed + s));
      const expected = (sign) =>
        ComplexArray.from(
          range(32).map((n) =>
            blocks.reduce(
              (value, block, s) => times(value, elementOf(vectors[s], restricted(n, block))),
              real(sign(n)),
            ),
          ),
        );
      expectClose(
        fermionicKron(vectors, spaces, { space }),
        expected((n) => u(blocks, n)),
        1e-15,
      );
      expectClose(
        tensorProduct(vectors, spaces, { space, phases: false }),
        expected(() => 1),
        1e-15,
      );
    });
  });

  test('the partial trace follows its formula, is the adjoint of the embedding, and nests', () => {
    forAllPartitions(({ space, blocks, spaces, matrices: [A], seed }) => {
      const B = randomMatrix(32, seed);
      for (const phases of [true, false]) {
        const reduced = partialTrace(B, space, spaces[0], { phases });
        expectMatrix(reduced, trace(B, blocks[0], range(5), phases));
        expectMatrix(partialTrace(sparse(B), space, spaces[0].modes, { phases }), reduced);
        const overlap = embed(A, spaces[0], space, { phases }).adjoint().mul(B).trace();
        expectMatrix([[A.adjoint().mul(reduced).trace()]], [[overlap]], 1e-12);
        const middle = fockSpace([...spaces[1].modes, ...spaces[0].modes]);
        expectMatrix(
          partialTrace(partialTrace(B, space, middle, { phases }), middle, spaces[0], { phases }),
          reduced,
        );
      }
    });
  });
});

describe('other spaces', () => {
  test('without phases and a target it is the textbook kron, the first factor fastest', () => {
    const product = fermionicKron(
      [
        [
          [1, 2],
          [3, 4],
        ],
        [
          [0, 1],
          [0, 0],
        ],
      ],
      [fockSpace([9]), fockSpace([1])],
      { phases: false },
    );
    expect(product.toArray()).toEqual([
      [0, 0, 1, 2],
      [0, 0, 3, 4],
      [0, 0, 0, 0],
      [0, 0, 0, 0],
    ]);
  });

  test('a subsystem may have its own mode order and state order', () => {
    const space = fockSpace([1, 2, 3, 4], { symmetry: parityConservation() });
    const spaces = [
      fockSpace([3, 1], { symmetry: numberConservation() }),
      fockSpace([4, 2], { states: [3, 0, 2, 1] }),
    ];
    const operators = [
      c(1).mul(c(3)).add(cDag(3)),
      cDag(4)
        .mul(c(2))
        .add(c(2))
        .add(c(4).mul(c(2))),
    ];
    const on = (parts) => operators.map((operator, s) => operatorMatrix(operator, parts[s]));
    expectMatrix(
      tensorProduct(on(spaces), spaces, { space }),
      operatorMatrix(operators[0].mul(operators[1]), space),
    );
    const sorted = [fockSpace([1, 3]), fockSpace([2, 4])];
    expectMatrix(fermionicKron(on(spaces), spaces, { space }), fermionicKron(on(sorted), sorted, { space }));
  });

  test('spins carry no sign', () => {
    const operator = sum([c(1).mul(Sp(0)), cDag(1)]);
    const [part, whole] = [operator, sum([operator, c(0), c(2), Sp(1)])].map((e) => new HilbertSpace(e));
    expectMatrix(embed(operatorMatrix(operator, part), part, whole), operatorMatrix(operator, whole));
  });

  test('the target may be a sector, on more than 32 modes too', () => {
    const space = withParticles(range(40).reverse(), 2);
    const part = subregion([38, 1, 20], space);
    const hop = cDag(1).mul(c(38));
    const [embedded, direct] = [embed(operatorMatrix(hop, part), part, space), operatorMatrix(hop, space)];
    expect([embedded.rowOffsets, embedded.columns, embedded.values]).toEqual([
      direct.rowOffsets,
      direct.columns,
      direct.values,
    ]);
    expect(embedded.values).toContain(-1);
  });

  test('what leaves the target is an error, unless it is projected away', () => {
    const [space, spaces] = [withParticles([1, 2, 3, 4], 2), [fockSpace([1, 3]), fockSpace([2, 4])]];
    const [matrices, states] = [
      [1, 2].map((seed) => randomMatrix(4, seed)),
      Array.from(space.states(), Number),
    ];
    expectError(() => fermionicKron(matrices, spaces, { space }), 'NOT_CONSERVED', /project: true/);
    const whole = kron(matrices, [
      [0, 2],
      [1, 3],
    ]);
    const projected = tabulate(6, (i, j) => whole.get(states[i], states[j]));
    expectMatrix(fermionicKron(matrices, spaces, { space, project: true }), projected);
    expectMatrix(fermionicKron(matrices.map(sparse), spaces, { space, project: true }), projected);
    const full = dense(embed(matrices[0], spaces[0], fockSpace([1, 2, 3, 4])));
    expectMatrix(
      embed(matrices[0], spaces[0], space, { project: true }),
      tabulate(6, (i, j) => full.get(states[i], states[j])),
    );
  });
});

const [one, two, both] = [[1], [2], [1, 2]].map((modes) => fockSpace(modes));
const [unit, up] = [Matrix.identity(2), Float64Array.of(0, 1)];

test.each([
  [() => fermionicKron([unit], [one, two]), 'INVALID_ARGUMENT', /a space for each/],
  [() => fermionicKron([unit, unit], [one, one], { space: both }), 'INVALID_ARGUMENT', /twice/],
  [() => fermionicKron([unit, up], [one, two]), 'INVALID_ARGUMENT', /factors\[1\]/],
  [() => fermionicKron([up], [one], { space: both }), 'INVALID_ARGUMENT', /fermion\(2\).*cover/],
  [() => fermionicKron([up, Float64Array.of(NaN, 0)], [one, two]), 'NOT_FINITE', /vector/],
  [() => tensorProduct([unit.mul(1e200), unit.mul(1e200)], [one, two]), 'NOT_FINITE', /product/],
  [() => embed(unit, both, both), 'INVALID_ARGUMENT', /4 × 4.*2 × 2/],
  [() => embed(unit, one, two), 'INVALID_ARGUMENT', /no mode fermion\(1\)/],
  [() => embed(unit, one), 'INVALID_ARGUMENT', /whole space/],
  [() => embeddingUnitary([[1], [1, 2]], both), 'INVALID_ARGUMENT', /twice/],
  [
    () => partialTrace(Matrix.identity(4), both, fockSpace([1], { states: [0] })),
    'INVALID_ARGUMENT',
    /lacks the Fock state 1/,
  ],
  [() => partialTrace(unit, one, [1], { phases: 0 }), 'INVALID_ARGUMENT', /phases/],
])('refuses %s', expectError);
