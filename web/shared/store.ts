import { useEffect, useState } from 'preact/hooks';

/** A value that lives outside the component tree. */
export class Store<Value> {
  #value: Value;
  readonly #listeners = new Set<() => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  get value(): Value {
    return this.#value;
  }

  set(value: Value): void {
    this.#value = value;
    for (const listener of this.#listeners) listener();
  }

  /** Returns the function that stops listening. */
  listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}

/** A store that outlasts a reload and is shared between tabs. Where the browser refuses storage, it is only in memory. */
export function savedStore<Value>(name: string, initial: Value): Store<Value> {
  const key = `waybill.${name}`;
  const read = (): Value => {
    try {
      return (JSON.parse(localStorage.getItem(key) ?? 'null') as Value | null) ?? initial;
    } catch {
      return initial;
    }
  };
  const store = new Store(read());
  let isFromOtherTab = false;
  store.listen(() => {
    if (isFromOtherTab) return;
    try {
      localStorage.setItem(key, JSON.stringify(store.value));
    } catch (error) {
      console.warn(`${key} could not be saved.`, error);
    }
  });
  addEventListener('storage', (event) => {
    if (event.key !== key) return;
    isFromOtherTab = true;
    store.set(read());
    isFromOtherTab = false;
  });
  return store;
}

export function useStore<Value>(store: Store<Value>): Value {
  const [, setSeen] = useState({ value: store.value });
  useEffect(() => {
    const update = (): void => setSeen((seen) => (seen.value === store.value ? seen : { value: store.value }));
    update();
    return store.listen(update);
  }, [store]);
  return store.value;
}
