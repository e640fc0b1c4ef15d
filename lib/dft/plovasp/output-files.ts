// The text of the files .ctrl, .pg, .hk and pdos, as TRIQS DFTTools reads them.
import type { ColumnWriter } from './column-writer';
import { addSandwich, countElectrons } from './local-matrices';
import { type Projection, rowsOf } from './projection';
import type { ProjectedDos } from './tetrahedron-dos';
import type { VaspRun } from './vasp-run';

/** The rows of one shell: `dim` for each of its ions, from `offset` on. */
export interface ShellRows {
  readonly position: number;
  readonly l: number;
  readonly dim: number;
  readonly correlated: boolean;
  readonly ions: readonly { readonly atom: number; readonly sort: number }[];
  readonly offset: number;
}

/** The shells of a group. The complement is one more, with l = −1, after all shells of the cfg file. */
export function shellRows({ projections }: VaspRun, projection: Projection): ShellRows[] {
  const { sites, rows } = projection.layout;
  const shells: ShellRows[] = sites
    .filter(({ shell, atom }) => atom === shell.ions[0].atom)
    .map(({ shell, dim, offset }) => ({ ...shell, dim, offset }));
  const dim = projection.windows[0].projector.rows - rows.length;
  if (dim === 0) return shells;
  const declared = projections.reduce((count, { layout }) => count + layout.config.shells.length, 0);
  const position = declared + projections.indexOf(projection);
  const ions = [{ atom: sites[0].atom, sort: 0 }];
  return [...shells, { position, l: -1, dim, correlated: false, ions, offset: rows.length }];
}

function writeHeader(out: ColumnWriter, header: object): void {
  out.line(JSON.stringify(header, null, 4));
  out.line('#END OF HEADER');
}

export async function writeControl(out: ColumnWriter, run: VaspRun): Promise<void> {
  const { count, points, weights } = run.mesh;
  const [kvec1, kvec2, kvec3] = run.structure.reciprocal;
  const { spins: ns, isNoncollinear } = run.header;
  const ngroups = run.projections.length;
  writeHeader(out, { ngroups, nk: count, ns, kvec1, kvec2, kvec3, nc_flag: Number(isNoncollinear) });
  out.line('# Fractional k-points, each with its weight');
  for (let k = 0; k < count; k++) {
    for (let axis = 0; axis < 3; axis++) out.number(points[3 * k + axis], 15, 10);
    out.number(weights[k], 16, 10);
    out.line();
    await out.flush();
  }
  out.line('# Cartesian k-points, in 2 pi / angstrom');
  for (let k = 0; k < count; k++) {
    const [a, b, c] = points.subarray(3 * k, 3 * k + 3);
    for (let axis = 0; axis < 3; axis++)
      out.number(a * kvec1[axis] + b * kvec2[axis] + c * kvec3[axis], 15, 10);
    out.line();
    await out.flush();
  }
}

export async function writeGroup(out: ColumnWriter, run: VaspRun, projection: Projection): Promise<void> {
  const { windows, layout } = projection;
  const shells = shellRows(run, projection);
  const [low, high] = projection.bandRange();
  writeHeader(out, {
    nb_max: high - low + 1,
    ...(layout.config.bands ? { bandwindow: [low, high] } : { ewindow: layout.config.energyWindow }),
    nelect: countElectrons(run, projection),
    shells: shells.map(({ position, l, dim, correlated, ions }) => ({
      shell_index: position,
      lorb: l,
      ndim: dim,
      corr: correlated,
      ion_list: ions.map(({ atom }) => atom),
      ion_sort: ions.map(({ sort }) => sort),
    })),
  });
  out.line('# For each spin and k-point: the first and last band, then the energy and occupation of each');
  for (const { first, energies, occupations } of windows) {
    out.line(` ${first + 1}  ${first + energies.length}`);
    energies.forEach((energy, band) => {
      out.number(energy, 16, 10);
      out.number(occupations[band], 16, 10);
      out.line();
    });
    await out.flush();
  }
  const { nK } = run.header;
  for (const { position, offset, dim, ions } of shells) {
    for (const [k, { projector }] of windows.entries()) {
      out.line(`# Shell ${position}, spin ${Math.floor(k / nK) + 1}, k-point ${(k % nK) + 1}`);
      const { rows, cols, data } = rowsOf(projector, { offset, dim: dim * ions.length });
      for (let row = 0, at = 0; row < rows; row++) {
        for (let band = 0; band < cols; band++) {
          out.number(data[at++], 16, 10);
          out.number(data[at++], 16, 10);
          out.line();
        }
        out.line();
      }
      await out.flush();
    }
  }
}

/** H(k) = P ε P†: for each spin and k-point, the real and then the imaginary part. */
export async function writeHamiltonian(
  out: ColumnWriter,
  run: VaspRun,
  projection: Projection,
): Promise<void> {
  const sites = shellRows(run, projection).flatMap(({ ions, l, dim }) =>
    ions.map(({ atom, sort }) => `${atom} ${sort} ${l} ${dim}  # atom, sort, l, dim`),
  );
  out.line(`${run.header.nK}  # k-points`);
  out.line(`${countElectrons(run, projection).toFixed(10)}  # electrons`);
  out.line(`${sites.length}  # shells`);
  for (const site of sites) out.line(site);
  for (const { projector, energies } of projection.windows) {
    const n = projector.rows;
    const h = new Float64Array(2 * n * n);
    addSandwich(h, 1, projector, energies);
    for (const part of [0, 1]) {
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) out.number(h[2 * (i * n + j) + part], 15, 10);
        out.line();
      }
    }
    await out.flush();
  }
}

export async function writeDos(
  out: ColumnWriter,
  { energies, values }: ProjectedDos,
  offset: number,
  dim: number,
): Promise<void> {
  const orbitals = values[0].length / energies.length;
  out.line(
    `# E - E_F in eV, then the DOS of each orbital${values.length > 1 ? ': spin up, then spin down' : ''}`,
  );
  for (const [i, energy] of energies.entries()) {
    out.number(energy, 16, 10);
    for (const dos of values)
      for (let m = 0; m < dim; m++) out.number(dos[i * orbitals + offset + m], 16, 10);
    out.line();
    await out.flush();
  }
}
