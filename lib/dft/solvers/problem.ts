import { requireExpression } from '../../expression/term-table';
import { GreensFunction } from '../../greens/greens-function';
import { requireKind } from '../../greens/meshes';
import { readHermitian } from '../../impurity/baths/one-body';
import { requireNumbers } from '../../linalg/numbers';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireArray, requireInteger } from '../../runtime/validate';
import type { ShellProblem } from './interface';

/** Checks a problem that a caller's own loop may have made. */
export function readProblem(problem: ShellProblem): ShellProblem {
  const given = readOptions(
    problem,
    ['levels', 'hybridization', 'interaction', 'blocks', 'state'],
    'the problem of a shell',
  );
  const { hybridization } = given;
  if (!(hybridization instanceof GreensFunction) || hybridization.dim % 2 === 1) {
    throw invalidArgument('a GreensFunction of 2·norb rows', 'hybridization', hybridization);
  }
  const { dim, mesh } = hybridization;
  requireKind(mesh, ['matsubara'], 'An impurity solver');
  const blocks = requireArray(given.blocks as number[][], 'blocks').map((rows) =>
    requireArray(rows, 'a block').map((row) => requireInteger(row, 'a row of a block', 0, dim - 1)),
  );
  const rows = blocks.flat();
  if (rows.length !== dim || new Set(rows).size !== dim || blocks.some(({ length }) => length === 0)) {
    throw invalidArgument(`lists that hold each of the ${dim} rows once`, 'blocks', blocks);
  }
  return {
    levels: readHermitian(given.levels, 'levels', [dim]),
    hybridization,
    interaction: requireExpression(given.interaction, 'interaction'),
    blocks,
    state: given.state === undefined ? undefined : [...requireNumbers(given.state, 'state')],
  };
}
