import type { Entry } from './backlog.js';
import type { TaskId } from './task.js';

export function idText({ kind, owner, item }: TaskId): string {
  return `${kind} ${owner} ${item}`;
}

/** Tasks that wait in memory only, by level and then by arrival. Whoever offers one removes it when it expires. */
export class Offers {
  readonly #byLevel: (Map<string, Entry> | undefined)[] = [];
  size = 0;

  add(entry: Entry): void {
    (this.#byLevel[entry.level] ??= new Map()).set(idText(entry), entry);
    this.size++;
  }

  delete(id: TaskId): void {
    const text = idText(id);
    if (this.#byLevel.some((entries) => entries?.delete(text))) this.size--;
  }

  find(isWanted: (entry: Entry) => boolean): Entry | undefined {
    if (this.size === 0) return undefined;
    for (const entries of this.#byLevel) {
      for (const entry of entries?.values() ?? []) if (isWanted(entry)) return entry;
    }
    return undefined;
  }

  all(): Entry[] {
    return this.#byLevel.flatMap((entries) => [...(entries?.values() ?? [])]);
  }
}
