// The transfers behind the methods of World. Ranks first learn the type and length of what will arrive.
import { deserialize } from 'node:v8';
import type { Reduction, Share } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan, runSync } from '../runtime/job';
import { type CommunicatorHandle, native } from '../runtime/native';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument } from '../runtime/validate';
import {
  allocate,
  encode,
  isNumericArray,
  type NumericArray,
  type Shape,
  shapeOf,
  storageOf,
} from './values';

export const REDUCTIONS = ['sum', 'min', 'max'] as const;

interface Ranks {
  readonly handle: CommunicatorHandle;
  readonly rank: number;
  readonly size: number;
  shareOf(length: number, options: { rank: number }): Share;
}

/** The shape of an array that follows, or else the value itself. */
interface Notice {
  readonly shape?: Shape;
  readonly value?: unknown;
}

function noticeOf(value: unknown): Notice {
  return isNumericArray(value) ? { shape: shapeOf(value) } : { value };
}

function everyRank<Item>({ size }: Ranks, make: (peer: number) => Item): Item[] {
  return Array.from({ length: size }, (_, peer) => make(peer));
}

export function* gatherMessages<Value>(
  { handle }: Ranks,
  mine: Uint8Array,
  options: RunOptions,
): Plan<Value[]> {
  const messages = yield* job((control) => native.gatherMessages(handle, mine, control), options);
  return messages.map((message) => deserialize(message) as Value);
}

function announce({ handle, rank }: Ranks, notice: () => Notice, root: number): Notice {
  const own = rank === root ? encode(notice()) : undefined;
  const length = Float64Array.of(own?.length ?? 0);
  native.broadcastArray(handle, length, root);
  const message = own ?? (allocate({ type: 'Uint8Array', length: length[0] }) as Uint8Array);
  native.broadcastArray(handle, message, root);
  return deserialize(message) as Notice;
}

export function broadcast(ranks: Ranks, value: unknown, root: number): unknown {
  const { shape, value: received } = announce(ranks, () => noticeOf(value), root);
  if (!shape) return ranks.rank === root ? value : received;
  const array = ranks.rank === root ? (value as NumericArray) : allocate(shape);
  native.broadcastArray(ranks.handle, storageOf(array), root);
  return array;
}

export function scatter(ranks: Ranks, values: unknown, root: number): unknown {
  const isRoot = ranks.rank === root;
  let messages: Uint8Array[] = [];
  const describe = (): Notice => {
    if (isNumericArray(values)) return noticeOf(values);
    if (!Array.isArray(values) || values.length !== ranks.size) {
      throw invalidArgument(
        `a typed array, or an array of ${ranks.size} values, one for each rank,`,
        'values',
        values,
      );
    }
    messages = Array.from(values, encode);
    return { value: messages.map((message) => message.length) };
  };
  const { shape, value: lengths } = announce(ranks, describe, root);
  const receive = (own: Shape, partFor: (peer: number) => NodeJS.TypedArray): NumericArray => {
    const array = allocate(own);
    const sends = isRoot ? everyRank(ranks, (peer) => ({ peer, array: partFor(peer) })) : [];
    native.exchangeArrays(ranks.handle, sends, [{ peer: root, array: storageOf(array) }]);
    return array;
  };
  if (!shape) {
    const length = (lengths as number[])[ranks.rank];
    return deserialize(receive({ type: 'Uint8Array', length }, (peer) => messages[peer]) as Uint8Array);
  }
  const shares = everyRank(ranks, (rank) => ranks.shareOf(shape.length, { rank }));
  return receive({ type: shape.type, length: shares[ranks.rank].end - shares[ranks.rank].start }, (peer) =>
    storageOf(values as NumericArray, shares[peer].start, shares[peer].end),
  );
}

export function allGather(ranks: Ranks, value: unknown): unknown {
  const notices = runSync(gatherMessages<Notice>(ranks, encode(noticeOf(value)), {}));
  const kinds = notices.map(({ shape }) => shape?.type ?? 'plain value');
  const odd = kinds.findIndex((kind) => kind !== kinds[0]);
  if (odd > 0) {
    const message = `Rank 0 gave allGather a ${kinds[0]}, but rank ${odd} a ${kinds[odd]}. Give the same type on every rank.`;
    throw new FockspaceError('RANK_MISMATCH', message);
  }
  if (!isNumericArray(value)) return notices.map((notice) => notice.value);
  const starts = [0];
  for (const { shape } of notices) starts.push(starts.at(-1)! + shape!.length);
  const whole = allocate({ type: shapeOf(value).type, length: starts[ranks.size] });
  native.exchangeArrays(
    ranks.handle,
    everyRank(ranks, (peer) => ({ peer, array: storageOf(value) })),
    everyRank(ranks, (peer) => ({ peer, array: storageOf(whole, starts[peer], starts[peer + 1]) })),
  );
  return whole;
}

export function allReduce({ handle }: Ranks, array: NumericArray, reduction: Reduction): NumericArray {
  const shape = shapeOf(array);
  const result = allocate(shape);
  if (shape.length > 0) (storageOf(result) as Float64Array).set(storageOf(array) as Float64Array);
  if (native.reduceArray(handle, storageOf(result), reduction)) return result;
  const message = `A sum over the ranks does not fit in a ${shape.type}. Use a wider type, such as Float64Array.`;
  throw new FockspaceError('LIMIT_EXCEEDED', message);
}
