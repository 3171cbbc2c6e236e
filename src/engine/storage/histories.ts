import protobufjs from 'protobufjs/minimal.js';
import { MAX_EVENT_ID } from '../execution/finish-transition.js';
import { encode } from '../protocol/codec.js';
import { invariant } from '../protocol/errors.js';
import { history } from '../protocol/proto.js';
import type { Store } from './store.js';

/** One row for each transition's events, as an encoded History. The id is the run's key and the first event's id. */
export const HISTORY_TABLES = `
  CREATE TABLE history (id INTEGER PRIMARY KEY, batch BLOB NOT NULL);
`;

const MAX_PAGE_BYTES = 2 * 1024 * 1024;
const BATCHES_PER_READ = 16;

/** Encoded events, and the id of the one after them. Such bytes can be joined, since a History is only a list. */
export interface Page {
  readonly bytes: Buffer;
  readonly nextId: number;
}

export function encodeEvents(events: history.IHistoryEvent[]): Buffer {
  return encode(history.History, { events });
}

/** A History that the encoder writes out as the given bytes, without their being decoded. */
export function rawHistory(...pieces: Buffer[]): history.IHistory {
  return { $unknowns: pieces } as history.IHistory;
}

export class Histories {
  /**
   * A task's reply mostly wants just the batch that started it. This needs no clearing after a rollback: those events
   * are asked for only once they have been appended again.
   */
  #latest: { id: number; batch: Buffer } | undefined;

  constructor(private readonly store: Store) {}

  append(run: number, firstId: number, batch: Buffer): void {
    const id = run * MAX_EVENT_ID + firstId;
    this.store.run('INSERT INTO history VALUES (?, ?)', id, batch);
    this.#latest = { id, batch };
  }

  remove(run: number): void {
    this.store.run('DELETE FROM history WHERE id >= ? AND id < ?', run * MAX_EVENT_ID, (run + 1) * MAX_EVENT_ID);
  }

  /** The events from `fromId` up to `endId`, which is left out, or as many as fit a page. */
  page(run: number, fromId: number, endId: number): Page {
    const base = run * MAX_EVENT_ID;
    const pieces: Buffer[] = [];
    let nextId = fromId;
    let size = 0;
    while (nextId < endId && size < MAX_PAGE_BYTES) {
      const rows =
        this.#latest?.id === base + nextId
          ? [this.#latest]
          : this.store.all<{ id: number; batch: Buffer }>(
              `SELECT id, batch FROM history WHERE id >= (SELECT max(id) FROM history WHERE id <= ?) AND id < ?
         ORDER BY id LIMIT ${BATCHES_PER_READ}`,
              base + nextId,
              base + endId,
            );
      const startId = nextId;
      for (const { id, batch } of rows) {
        if (size >= MAX_PAGE_BYTES) break;
        const { bytes, count } = slice(batch, nextId - (id - base), endId - nextId);
        pieces.push(bytes);
        size += bytes.length;
        nextId += count;
      }
      invariant(nextId > startId, `run ${run} has the event ${nextId}`);
    }
    return { bytes: pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces), nextId };
  }

  *events(run: number, fromId: number, endId: number): Generator<history.IHistoryEvent> {
    for (let nextId = fromId; nextId < endId;) {
      const page = this.page(run, nextId, endId);
      yield* history.History.decode(page.bytes).events;
      nextId = page.nextId;
    }
  }

  event(run: number, id: number): history.IHistoryEvent {
    return history.History.decode(this.page(run, id, id + 1).bytes).events[0]!;
  }
}

/** Up to `wanted` of a batch's events, after the first `skipped`. */
function slice(batch: Buffer, skipped: number, wanted: number): { bytes: Buffer; count: number } {
  const reader = protobufjs.Reader.create(batch);
  const skip = (events: number): number => {
    let count = 0;
    for (; count < events && reader.pos < reader.len; count++) {
      reader.uint32();
      reader.skip(reader.uint32());
    }
    return count;
  };
  skip(skipped);
  const start = reader.pos;
  const count = skip(wanted);
  return { bytes: batch.subarray(start, reader.pos), count };
}
