const PAGE = 65536;
const CACHE_LINE = 64;

/** The code takes the lanes in strips, of a power of two from 4 to this. */
export const WIDEST_STRIP = 64;

/** Enough lanes to hide the cost of a pass's call, and few enough for a step's values to stay in the first cache. */
export const USUAL_LANES = 64;

/** The padding keeps long rows out of each other's cache sets. */
export const bytesOfRow = (lanes: number): number => lanes * 8 + (lanes % 32 === 0 ? CACHE_LINE : 0);

/**
 * The memory that a model's programs share. A row holds one value for each lane, and a table holds `columns` rows
 * for each step. Addresses are in bytes; `doubles[address / 8 + lane]` is a lane's value.
 */
export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: 1 });
  /** The most lanes that a row holds. */
  readonly lanes: number;
  /** The lanes that a row has room for, in whole strips. Code may write anything in those that it was not asked for. */
  readonly capacity: number;
  readonly rowBytes: number;
  /** Both views are replaced whenever the memory grows, so read them anew after allocating. */
  doubles = new Float64Array(this.memory.buffer);
  words = new Int32Array(this.memory.buffer);
  /** The end of all that is allocated. The first line holds `SUM_CONTROLS`. */
  top = CACHE_LINE;

  constructor(lanes: number) {
    let strip = 4;
    while (strip < Math.min(lanes, WIDEST_STRIP)) strip *= 2;
    this.lanes = Math.ceil(lanes / 4) * 4;
    this.capacity = Math.ceil(lanes / strip) * strip;
    this.rowBytes = bytesOfRow(this.capacity);
  }

  allocate(bytes: number): number {
    const alignment = bytes >= CACHE_LINE ? CACHE_LINE : bytes > 8 ? 16 : 8;
    const address = Math.ceil(this.top / alignment) * alignment;
    this.top = address + bytes;
    const { byteLength } = this.doubles;
    if (this.top > byteLength) {
      // Growing is slow, so take more than is needed. Pages that are never touched cost nothing.
      this.memory.grow(Math.ceil((this.top - byteLength + Math.min(byteLength, 256 * PAGE)) / PAGE));
      this.doubles = new Float64Array(this.memory.buffer);
      this.words = new Int32Array(this.memory.buffer);
    }
    return address;
  }

  /** Stores 32-bit integers, and returns their address. */
  storeWords(values: readonly number[]): number {
    const address = this.allocate(4 * values.length);
    this.words.set(values, address / 4);
    return address;
  }

  rows(count: number): number {
    return this.allocate(count * this.rowBytes);
  }
}
