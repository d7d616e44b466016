const MOST_BYTES = 256e6;

/** The tiles used most recently. A finished tile never changes, so an entry is never stale. */
export class TileCache {
  readonly #tiles = new Map<string, Float64Array>();
  #bytes = 0;

  async get(key: string, read: () => Promise<Float64Array>): Promise<Float64Array> {
    const tile = this.#tiles.get(key) ?? (await read());
    this.#drop(key);
    this.#tiles.set(key, tile);
    this.#bytes += tile.byteLength;
    for (const oldest of this.#tiles.keys()) {
      if (this.#bytes <= MOST_BYTES) break;
      this.#drop(oldest);
    }
    return tile;
  }

  #drop(key: string): void {
    this.#bytes -= this.#tiles.get(key)?.byteLength ?? 0;
    this.#tiles.delete(key);
  }
}
