import type { Writable } from 'node:stream';
import { overloaded } from '../protocol/errors.js';

/** A caller that takes longer than this to send its request, or to read its reply, is cut off. */
const TRANSFER_LIMIT_MS = 60_000;
/** Roughly what a stream costs before any data. */
const STREAM_BYTES = 2048;

/** The memory of one call. */
export interface Hold {
  bytes: number;
  /** Infinity while the engine works on the call. */
  transferSinceMs: number;
  /** Its stream has closed. */
  isReleased?: boolean;
}

/** The memory that requests and replies occupy, from their first byte until their stream closes. */
export class HeldBytes {
  readonly #holds = new Map<Writable, Hold>();
  readonly #sweeper = setInterval(() => this.#cutOffSlow(), TRANSFER_LIMIT_MS / 4).unref();
  #total = 0;

  constructor(private readonly maxBytes: number) {}

  open(stream: Writable): Hold {
    const hold: Hold = { bytes: 0, transferSinceMs: performance.now() };
    this.#holds.set(stream, hold);
    this.#total += STREAM_BYTES;
    stream.on('close', () => {
      this.#total -= hold.bytes + STREAM_BYTES;
      this.#holds.delete(stream);
      hold.isReleased = true;
    });
    return hold;
  }

  resize(hold: Hold, bytes: number): void {
    if (hold.isReleased) return;
    this.#total += bytes - hold.bytes;
    hold.bytes = bytes;
  }

  /** Throws RESOURCE_EXHAUSTED if calls hold too much. */
  check(): void {
    if (this.#total > this.maxBytes) throw overloaded(`the calls in progress hold more than ${this.maxBytes} bytes`);
  }

  close(): void {
    clearInterval(this.#sweeper);
  }

  #cutOffSlow(): void {
    const sinceMs = performance.now() - TRANSFER_LIMIT_MS;
    for (const [stream, hold] of this.#holds) if (hold.transferSinceMs < sinceMs) stream.destroy();
  }
}
