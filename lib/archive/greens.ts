// Meshes, Gf and BlockGf. We write the layout of TRIQS 3.2 and later, and read those from 1.3 on.
import {
  BlockGreensFunction,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  type Mesh,
  RealMesh,
} from '../greens';
import { BaseMesh } from '../greens/meshes';
import type { Group, Hdf5Node } from '../io/hdf5/nodes';
import { NdArray } from '../io/nd-array';
import { realParts } from '../linalg/doubles';
import { vectorFrom } from '../linalg/vector';
import {
  invalidArgument,
  requireArray,
  requireChoice,
  requireFinite,
  requireInteger,
} from '../runtime/validate';
import { arrayNode, formatOf, groupNode, listNode, numberData, numberNode, textNode } from './nodes';
import type { ArchiveGroup } from './values';

/** TRIQS's real mesh has no broadening, and TRIQS overlooks an attribute that it does not know. */
const BROADENING = 'fockspace_broadening';

/** In old files, the `kind` of a mesh that includes both its ends. */
const FULL_BINS = 1;

const MESHES = ['MeshImFreq', 'MeshImTime', 'MeshReFreq'];

/** What TRIQS tells apart, and a GreensFunction does not. */
interface StoredForm {
  readonly isScalar?: boolean;
  readonly isReal?: boolean;
  readonly isPositiveOnly?: boolean;
}

/** Of the functions and meshes that were read. One that is computed from them has the general form. */
const forms = new WeakMap<GreensFunction | Mesh, StoredForm>();

export function meshNode(mesh: Mesh, { isPositiveOnly = false } = forms.get(mesh) ?? {}): Group {
  const size = numberNode(isPositiveOnly ? (mesh as MatsubaraMesh).count : mesh.size, 'int64');
  if (mesh.kind === 'real') {
    const members = { min: numberNode(mesh.min, 'float64'), max: numberNode(mesh.max, 'float64'), size };
    const extra =
      mesh.broadening === 0 ? undefined : { [BROADENING]: numberData(mesh.broadening, 'float64') };
    return groupNode('MeshReFreq', Object.entries(members), extra);
  }
  const thermal = {
    beta: numberNode(mesh.beta, 'float64'),
    statistic: textNode(mesh.statistics === 'boson' ? 'B' : 'F'),
  };
  return mesh.kind === 'matsubara'
    ? groupNode(
        'MeshImFreq',
        Object.entries({ ...thermal, size, positive_freq_only: numberNode(Number(isPositiveOnly), 'int32') }),
      )
    : groupNode('MeshImTime', Object.entries({ ...thermal, n_tau: size }));
}

export function greensNode(g: GreensFunction): Group {
  const { mesh, dim } = g;
  const form = forms.get(g) ?? {};
  const points = form.isPositiveOnly ? (mesh as MatsubaraMesh).count : mesh.size;
  const values = g.data.subarray(2 * dim * dim * (mesh.size - points));
  const shape = form.isScalar ? [points] : [points, dim, dim];
  const isReal = form.isReal && values.every((part, k) => k % 2 === 0 || part === 0);
  const data = isReal ? arrayNode(shape, 'float64', realParts(values)) : arrayNode(shape, 'complex', values);
  return groupNode('Gf', Object.entries({ data, mesh: meshNode(mesh, form) }));
}

export function blockGreensNode(g: BlockGreensFunction): Group {
  if (g.names.includes('block_names')) throw invalidArgument('another name', 'a block', 'block_names');
  const blocks = [...g].map(([name, block]): [string, Hdf5Node] => [name, greensNode(block)]);
  return groupNode('BlockGf', [['block_names', listNode(g.names.map(textNode))], ...blocks]);
}

/** Nothing if the group is none of these, or one that has no counterpart here, such as a Legendre function. */
export function decodeGreens(format: string, members: ArchiveGroup, node: Group) {
  if (format === 'BlockGf') return decodeBlocks(members);
  if (/^Gf(ImFreq|ImTime|ReFreq)?(_s)?$/.test(format)) return decodeFunction(format, members, node);
  const mesh = decodeMesh(format, members, node);
  if (mesh?.kind === 'matsubara') forms.set(mesh, { isPositiveOnly: isPositiveOnly(node) });
  return mesh;
}

function isPositiveOnly(mesh: Hdf5Node | undefined): boolean {
  if (mesh?.kind !== 'group') return false;
  const flag = mesh.children.get('positive_freq_only') ?? mesh.children.get('start_at_0');
  return flag?.kind === 'dataset' && flag.data.values[0] === 1;
}

function decodeMesh(format: string, members: ArchiveGroup, node: Group): Mesh | undefined {
  if (!MESHES.includes(format) || (members.kind ?? FULL_BINS) !== FULL_BINS) return undefined;
  const size = requireInteger(members.n_tau ?? members.size, 'the size of the mesh', 1);
  if (format === 'MeshReFreq') {
    const broadening = requireFinite(node.attributes.get(BROADENING)?.values[0] ?? 0, BROADENING);
    return new RealMesh(members.min as number, members.max as number, size, broadening);
  }
  const { beta, statistic } = (members.domain ?? members) as { beta: number; statistic: unknown };
  const statistics = requireChoice(statistic, 'statistic', ['F', 'B']) === 'B' ? 'boson' : 'fermion';
  if (format === 'MeshImTime') return new ImaginaryTimeMesh(beta, size, { statistics });
  return new MatsubaraMesh(beta, isPositiveOnly(node) ? size : Math.ceil(size / 2), { statistics });
}

function decodeFunction(format: string, members: ArchiveGroup, node: Group): GreensFunction | undefined {
  const [group, { data }] = [node.children.get('mesh'), members];
  if (group?.kind !== 'group') throw invalidArgument('a group', 'mesh', members.mesh);
  if (!(data instanceof NdArray)) throw invalidArgument('an array', 'data', data);
  const kind = formatOf(group) ?? `Mesh${format.slice(2, 8)}`;
  const mesh =
    members.mesh instanceof BaseMesh ? members.mesh : decodeMesh(kind, members.mesh as ArchiveGroup, group);
  const [points, rows = 1, cols = 1] = data.shape;
  if (!mesh || ![1, 3].includes(data.shape.length) || rows !== cols) return undefined;
  const mirror = mesh.kind === 'matsubara' && isPositiveOnly(group);
  const expected = mirror ? mesh.count : mesh.size;
  if (points !== expected) throw invalidArgument(`${expected} points, as in the mesh,`, 'data', data);
  const isComplex = data.type === 'complex';
  const g =
    isComplex && !mirror && rows > 0
      ? GreensFunction.wrap({ mesh, dim: rows, data: data.data })
      : new GreensFunction(mesh, vectorFrom(data.data, isComplex), { mirror });
  forms.set(g, { isScalar: data.shape.length === 1, isReal: !isComplex, isPositiveOnly: mirror });
  return g;
}

function decodeBlocks(members: ArchiveGroup): BlockGreensFunction | undefined {
  const blocks = requireArray(members.block_names as string[], 'block_names').map((name) => {
    if (typeof name === 'string' && Object.hasOwn(members, name)) return [name, members[name]] as const;
    throw invalidArgument('the names of the blocks', 'block_names', name);
  });
  if (!blocks.every(([, block]) => block instanceof GreensFunction)) return undefined;
  return new BlockGreensFunction(new Map(blocks as [string, GreensFunction][]));
}
