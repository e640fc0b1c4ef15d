// Cuts a tree into batches for its way between threads, and joins them again. A message is unpacked in one go on the
// thread that receives it, so one large message would stall the event loop.
import type { Dataset, Group, Hdf5Node, Unreadable } from './nodes';

const BATCH_SIZE = 250;

/** A group names its children by their positions in the sequence, where they come before it. */
export type Piece = Dataset | Unreadable | (Omit<Group, 'children'> & { children: [string, number][] });

/** The root is the last piece of the last batch. */
export function toBatches(root: Hdf5Node): Piece[][] {
  const batches: Piece[][] = [];
  const positions = new Map<Hdf5Node, number>();
  const place = (node: Hdf5Node): number => {
    const known = positions.get(node);
    if (known !== undefined) return known;
    const piece: Piece =
      node.kind === 'group'
        ? { ...node, children: [...node.children].map(([name, child]) => [name, place(child)]) }
        : node;
    const position = positions.size;
    positions.set(node, position);
    if (position % BATCH_SIZE === 0) batches.push([]);
    batches[batches.length - 1].push(piece);
    return position;
  };
  place(root);
  return batches;
}

/** `next` gives batch after batch, and then an empty one. */
export async function fromBatches(next: () => Promise<Piece[]>): Promise<Hdf5Node> {
  const nodes: Hdf5Node[] = [];
  for (let batch = await next(); batch.length > 0; batch = await next()) {
    for (const piece of batch) {
      if (piece.kind !== 'group') nodes.push(piece);
      else nodes.push({ ...piece, children: new Map(piece.children.map(([name, at]) => [name, nodes[at]])) });
    }
  }
  return nodes[nodes.length - 1];
}
