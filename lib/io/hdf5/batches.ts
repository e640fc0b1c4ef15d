// A message is unpacked in one go on the thread that receives it, so a large tree travels in many small ones.
import type { Dataset, Group, Hdf5Node, Unreadable } from './nodes';

const BATCH_SIZE = 250;

/** A group names its children by their positions in the sequence, where they come before it. */
export type Piece = Dataset | Unreadable | (Omit<Group, 'children'> & { children: [string, number][] });

/** The root is the last piece of the last batch. */
export function toBatches(root: Hdf5Node): Piece[][] {
  const [batches, positions] = [[] as Piece[][], new Map<Hdf5Node, number>()];
  const place = (node: Hdf5Node): number => {
    if (!positions.has(node)) {
      const piece: Piece =
        node.kind === 'group'
          ? { ...node, children: [...node.children].map(([name, child]) => [name, place(child)]) }
          : node;
      (batches[Math.floor(positions.size / BATCH_SIZE)] ??= []).push(piece);
      positions.set(node, positions.size);
    }
    return positions.get(node) as number;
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
