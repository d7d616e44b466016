/** Philox4x32-10, of Salmon, Moraes, Dror and Shaw (2011), doi:10.1145/2063384.2063405. */
export const ROUNDS = 10;
export const MULTIPLIERS = [0xd2511f53, 0xcd9e8d57] as const;
export const KEY_INCREMENTS = [0x9e3779b9, 0xbb67ae85] as const;

type Key = readonly [number, number];
type FourWords = readonly [number, number, number, number];

const WORD = 0x100000000;

/** The upper half of a 32 × 32-bit product, from partial products that doubles hold exactly. */
function upperProduct(a: number, b: number): number {
  return Math.floor(((a >>> 16) * b + Math.floor(((a & 0xffff) * b) / 0x10000)) / 0x10000);
}

export function philox(counter: FourWords, key: Key): FourWords {
  let [c0, c1, c2, c3] = counter;
  let [k0, k1] = key;
  for (let round = 0; round < ROUNDS; round++) {
    const next0 = (upperProduct(MULTIPLIERS[1], c2) ^ c1 ^ k0) >>> 0;
    c1 = Math.imul(MULTIPLIERS[1], c2) >>> 0;
    c2 = (upperProduct(MULTIPLIERS[0], c0) ^ c3 ^ k1) >>> 0;
    c3 = Math.imul(MULTIPLIERS[0], c0) >>> 0;
    c0 = next0;
    k0 = (k0 + KEY_INCREMENTS[0]) >>> 0;
    k1 = (k1 + KEY_INCREMENTS[1]) >>> 0;
  }
  return [c0, c1, c2, c3];
}

/** A sequence of draws. The key is the seed, and the counter is `(index, k, block, family)`. */
export interface Stream {
  seed: number;
  /** The run, or within a particle filter the particle. */
  index: number;
  /** 0 for the simulation; the run plus 1 for that run's particle filter. */
  family: number;
}

export const seedKey = (seed: number): Key => [seed >>> 0, Math.floor(seed / WORD) >>> 0];

/** Draw number `draw` of step `k`: 52 random bits, strictly between 0 and 1. One block gives two draws. */
export function uniform({ seed, index, family }: Stream, k: number, draw: number): number {
  const block = philox([index, k, draw >>> 1, family], seedKey(seed));
  const [low, high] = draw % 2 ? block.slice(2) : block;
  return (high * 0x100000 + (low >>> 12) + 0.5) / (WORD * 0x100000);
}
