import { codeOf, messageOf } from '../shared/request.js';
import { savedStore, Store } from '../shared/store.js';
import type { Tone } from '../shared/theme.js';
import type { Answer, Startable, User, Work, WorkKey } from './api.js';
import { giveCue } from './feedback.js';
import { say } from './language.js';

/** What the screen shows. It is saved, so that a reload with no connection shows the same step. */
export interface Desk {
  /** A hash of the token that the work was read with, so that it is not shown to someone who signs in with another. */
  tokenMark: number | null;
  user: User | null;
  mine: Work[];
  offers: Work[];
  /** Missing until it has been read. */
  startable?: Startable[];
  open: WorkKey | null;
}

interface Message {
  tone: Tone;
  title?: string;
  text: string;
}

export const EMPTY_DESK: Desk = { tokenMark: null, user: null, mine: [], offers: [], open: null };

export const desk = savedStore('desk', EMPTY_DESK);
/** Each user's unsent answer. It outlasts their session, and is sent only while that user is signed in. */
export const unsent = savedStore<Record<string, { work: Work; answer: Answer }>>('unsent', {});
export const connection = new Store<'connecting' | 'online' | 'offline'>('connecting');
export const message = new Store<Message | null>(null);

/** A hash tells tokens apart. A second copy of the token would stay behind when another tab signs out. */
export function hashOf(bearer: string): number {
  return Array.from(bearer).reduce((mark, character) => (Math.imul(mark, 31) + character.charCodeAt(0)) | 0, 0);
}

export function isDeskOf(bearer: string | null): boolean {
  return bearer !== null && desk.value.tokenMark === hashOf(bearer);
}

export function changeDesk(change: Partial<Desk>): void {
  desk.set({ ...desk.value, ...change });
}

export function isSameWork(first: WorkKey | null, second: WorkKey | null): boolean {
  return first?.workflowId === second?.workflowId && first?.key === second?.key;
}

export function openWork(): Work | undefined {
  return desk.value.mine.find((work) => isSameWork(work, desk.value.open));
}

export function myUnsent(): { work: Work; answer: Answer } | undefined {
  return unsent.value[desk.value.user?.id ?? ''];
}

export function refuse(text: string, title?: string): void {
  message.set({ tone: 'bad', text, title });
  giveCue('wrong');
}

export function describeError(error: unknown): string {
  return codeOf(error) === 'OFFLINE' ? say('The server cannot be reached.') : messageOf(error);
}
