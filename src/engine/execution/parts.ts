const NONE = new Map<never, never>();

/**
 * One kind of a run's records, such as its pending activities. Each is stored as a row of its own, so that a change
 * costs the same however many there are. Records are replaced and never changed in place, which makes undoing cheap.
 */
export class Parts<Key, Value> {
  // Most kinds stay empty in most runs, so nothing is allocated until it is needed.
  #values: Map<Key, Value> = NONE;
  #undo: [Key, Value | undefined][] | undefined;
  #unsaved: Map<Key, Value | undefined> | undefined;

  get size(): number {
    return this.#values.size;
  }

  get(key: Key): Value | undefined {
    return this.#values.get(key);
  }

  has(key: Key): boolean {
    return this.#values.has(key);
  }

  values(): MapIterator<Value> {
    return this.#values.values();
  }

  entries(): MapIterator<[Key, Value]> {
    return this.#values.entries();
  }

  find(test: (value: Value) => boolean): Value | undefined {
    for (const value of this.#values.values()) if (test(value)) return value;
    return undefined;
  }

  set(key: Key, value: Value | undefined): void {
    (this.#undo ??= []).push([key, this.#values.get(key)]);
    this.load(key, value);
  }

  delete(key: Key): void {
    this.set(key, undefined);
  }

  /** Sets a record as it is stored, which is no change. */
  load(key: Key, value: Value | undefined): void {
    if (this.#values === NONE) this.#values = new Map();
    if (value === undefined) this.#values.delete(key);
    else this.#values.set(key, value);
  }

  /** Accepts the changes since the last call. */
  keep(): void {
    for (const [key, before] of this.#undo ?? []) {
      if (!(this.#unsaved ??= new Map()).has(key)) this.#unsaved.set(key, before);
    }
    this.#undo = undefined;
  }

  /** Takes back the changes since the last `keep`. */
  undo(): void {
    for (const [key, before] of this.#undo?.toReversed() ?? []) this.load(key, before);
    this.#undo = undefined;
  }

  /** The keys whose rows are out of date, each with the record that its row holds. */
  takeUnsaved(): Map<Key, Value | undefined> {
    const unsaved = this.#unsaved ?? NONE;
    this.#unsaved = undefined;
    return unsaved;
  }
}
