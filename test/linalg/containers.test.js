const { inspect } = require('node:util');
const vm = require('node:vm');
const fc = require('fast-check');
const { ComplexArray, Matrix, SparseMatrix } = require('fockspace/linalg');
const { withCode } = require('./reference');

const i = { re: 0, im: 1 };

describe('ComplexArray', () => {
  test('interleaves real and imaginary parts', () => {
    const v = ComplexArray.from([1, i, { re: 2, im: -3 }]);
    expect([...v.data]).toEqual([1, 0, 0, 1, 2, -3]);
    expect(v.get(2)).toEqual({ re: 2, im: -3 });
    expect(inspect(v)).toBe('ComplexArray(3) [1, 0+1i, 2-3i]');
  });

  test('refuses bad sizes, positions and elements', () => {
    expect(() => new ComplexArray(-1)).toThrow(withCode('INVALID_ARGUMENT', 'length'));
    expect(() => new ComplexArray(1e13)).toThrow(withCode('OUT_OF_MEMORY', '160 TB'));
    expect(() => new ComplexArray(2).get(2)).toThrow(withCode('INVALID_ARGUMENT', 'from 0 to 1'));
    expect(() => new ComplexArray(2).set(0, NaN)).toThrow(withCode('NOT_FINITE', 'NaN'));
  });
});

describe('Matrix', () => {
  const a = new Matrix([
    [1, 2, 3],
    [4, 5, i],
  ]);

  test('is complex only if an imaginary part is not 0', () => {
    expect(a.isComplex).toBe(true);
    expect(new Matrix([[{ re: 1, im: 0 }, 2]]).data).toEqual(Float64Array.of(1, 2));
    expect(a.sub(a).isComplex).toBe(false);
  });

  test('does arithmetic', () => {
    const gram = new Matrix([
      [14, { re: 14, im: -3 }],
      [{ re: 14, im: 3 }, 42],
    ]);
    expect(a.mul(a.adjoint()).toArray()).toEqual(gram.toArray());
    expect(gram.trace()).toEqual({ re: 56, im: 0 });
    expect(a.transpose().get(2, 1)).toEqual(i);
    expect(a.add(a).toArray()).toEqual(a.mul(2).toArray());
    expect(a.mul(i).get(1, 2)).toEqual({ re: -1, im: 0 });
    expect(
      Matrix.from([[1, 2]])
        .mul([[3], [4]])
        .toArray(),
    ).toEqual([[11]]);
    expect(Matrix.identity(2).mul(a).toArray()).toEqual(a.toArray());
  });

  test('applies to vectors of another realm, to cloned ones and in place', () => {
    const swap = new Matrix([
      [0, 1],
      [1, 0],
    ]);
    const foreign = vm.runInNewContext('Float64Array.of(1, 2)');
    expect([...swap.apply(foreign, foreign)]).toEqual([2, 1]);
    expect([...swap.apply(structuredClone(ComplexArray.from([i, 2]))).data]).toEqual([2, 0, 0, 1]);
  });

  test('names what is wrong', () => {
    expect(() => new Matrix([[1, 2], [3]])).toThrow(withCode('INVALID_ARGUMENT', 'row 1'));
    expect(() => new Matrix([[1, NaN]])).toThrow(withCode('NOT_FINITE', 'entry [0][1]'));
    expect(() => a.mul(a)).toThrow(withCode('INVALID_ARGUMENT', '2 × 3 and 2 × 3'));
    expect(() => a.apply([1, 2, 3])).toThrow(withCode('INVALID_ARGUMENT', 'Float64Array'));
    expect(() => a.apply(new Float64Array(2))).toThrow(withCode('INVALID_ARGUMENT', '3 elements'));
    expect(() => a.apply(new Float64Array(3), new Float64Array(2))).toThrow(/dst must be a ComplexArray/);
  });

  test('prints briefly', () => {
    expect(inspect(a)).toBe('Matrix(2 × 3)\n  [1, 2, 3]\n  [4, 5, 0+1i]');
    expect(inspect(Matrix.identity(500)).length).toBeLessThan(250);
  });
});

describe('SparseMatrix', () => {
  const small = fc.integer({ min: -5, max: 5 });
  const scalar = fc.oneof(small, fc.record({ re: small, im: small }));
  const triplets = fc.array(fc.tuple(fc.nat(3), fc.nat(4), scalar), { maxLength: 12 });

  test('agrees with the sum of its triplets', () => {
    const agrees = (list, entries) => {
      const rows = Array.from({ length: 4 }, () => Array.from({ length: 5 }, () => ({ re: 0, im: 0 })));
      for (const [row, column, z] of list) {
        rows[row][column].re += z.re ?? z;
        rows[row][column].im += z.im ?? 0;
      }
      const sparse = new SparseMatrix(4, 5, list);
      rows.forEach((row, r) => row.forEach((z, c) => expect(sparse.get(r, c)).toEqual(z)));
      expect(sparse.toDense().toArray()).toEqual(new Matrix(rows).toArray());
      const byBlas = new Matrix(rows).mul(entries.map((z) => [z]));
      const difference = byBlas.sub([...sparse.apply(ComplexArray.from(entries))].map((z) => [z]));
      expect(difference.data.every((x) => x === 0)).toBe(true);
    };
    fc.assert(fc.property(triplets, fc.array(scalar, { minLength: 5, maxLength: 5 }), agrees), { seed: 1 });
  });

  test('names a bad triplet', () => {
    expect(() => new SparseMatrix(2, 2, [[0, 2, 1]])).toThrow(/column of triplet 0/);
    expect(() => new SparseMatrix(2, 2)).toThrow(withCode('INVALID_ARGUMENT', 'triplets'));
    expect(inspect(new SparseMatrix(2, 3, [[0, 2, 1]]))).toBe('SparseMatrix(2 × 3, 1 real entries)');
  });
});
