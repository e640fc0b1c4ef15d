// Bob Jenkins's lookup3 hash, the checksum of HDF5's newer structures. Its state is three 32-bit words. Each round
// adds 12 bytes to them and mixes them, and the last round has a mixing of its own. The constants are Jenkins's.

export const CHECKSUM_BYTES = 4;

const ROUND_BYTES = 12;
const SEED = 0xdeadbeef;
const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

function rotated(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mix(state: Uint32Array): void {
  MIX_ROTATIONS.forEach((bits, step) => {
    const [a, b, c] = [step % 3, (step + 1) % 3, (step + 2) % 3];
    state[a] = (state[a] - state[c]) ^ rotated(state[c], bits);
    state[c] += state[b];
  });
}

function mixFinally(state: Uint32Array): void {
  FINAL_ROTATIONS.forEach((bits, step) => {
    const [changed, previous] = [(step + 2) % 3, (step + 1) % 3];
    state[changed] = (state[changed] ^ state[previous]) - rotated(state[previous], bits);
  });
}

/** Writes into the last bytes of the block the checksum of those before them. */
export function withChecksum(block: Buffer): Buffer {
  const length = block.length - CHECKSUM_BYTES;
  const padded = Buffer.alloc(Math.ceil(length / ROUND_BYTES) * ROUND_BYTES);
  block.copy(padded, 0, 0, length);
  const state = new Uint32Array(3).fill(SEED + length);
  for (let at = 0; at < padded.length; at += ROUND_BYTES) {
    if (at > 0) mix(state);
    for (let k = 0; k < 3; k++) state[k] += padded.readUInt32LE(at + 4 * k);
  }
  mixFinally(state);
  block.writeUInt32LE(state[2], length);
  return block;
}
