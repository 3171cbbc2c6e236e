import type { SelectQueryBuilder } from 'kysely';
import type { Change, Entity, EntityView, Tables } from '../../database/index.js';
import type { Operation } from './api-operations.js';
import type { TypeExtension } from './api-types.js';

export type RowQuery = Pick<SelectQueryBuilder<Tables, never, object>, 'executeTakeFirst'>;

/** A way in which one subject depends on another's entity. While `find` finds a row, that entity cannot be deleted. */
export interface Use {
  of: Entity<EntityView>;
  /** Ends the refusal: `it has an open count`. */
  reason: string;
  find(change: Change, id: string): RowQuery;
}

/** All that the rest of Waybill needs to know of one folder of the warehouse. */
export interface Subject {
  /** An entity that has operations here can also have data types and attachments. */
  operations: Operation[];
  extensions?: TypeExtension[];
  uses?: Use[];
}

const subjects: Subject[] = [];

/** Called by the `index.ts` of each folder that subjects.ts lists. */
export function registerSubject(subject: Subject): void {
  subjects.push(subject);
}

/** In the order of subjects.ts, which must have been imported. */
export function registeredSubjects(): readonly Subject[] {
  return subjects;
}
