// Bob Jenkins's lookup3 hash, with which HDF5 seals its newer structures.

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

function rotated(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Writes into the last four bytes the checksum of those before them. */
export function seal(block: Buffer): Buffer {
  const length = block.length - 4;
  const words = Buffer.alloc(Math.ceil(length / 12) * 12);
  block.copy(words, 0, 0, length);
  const state = new Uint32Array(3).fill(0xdeadbeef + length);
  for (let at = 0; at < words.length; at += 12) {
    for (let k = 0; k < 3; k++) state[k] += words.readUInt32LE(at + 4 * k);
    if (at + 12 === words.length) break;
    MIX_ROTATIONS.forEach((bits, step) => {
      const [a, b, c] = [step % 3, (step + 1) % 3, (step + 2) % 3];
      state[a] = (state[a] - state[c]) ^ rotated(state[c], bits);
      state[c] += state[b];
    });
  }
  FINAL_ROTATIONS.forEach((bits, step) => {
    const [changed, previous] = [(step + 2) % 3, (step + 1) % 3];
    state[changed] = (state[changed] ^ state[previous]) - rotated(state[previous], bits);
  });
  block.writeUInt32LE(state[2], length);
  return block;
}
