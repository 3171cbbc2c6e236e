import { z } from 'zod';
import { devices, users } from '../access/index.js';
import type { Entity, EntityView } from '../database/index.js';
import { attachments } from './attachments/attachments.js';
import { registeredSubjects } from './shared/registry.js';
import './subjects.js';

const ENTITIES: Entity<EntityView>[] = [
  ...registeredSubjects()
    .flatMap(({ operations }) => operations)
    .flatMap((operation) => (operation.kind === 'entity' ? [operation.type.entity] : [])),
  attachments,
  users,
  devices,
];

/** What can have a data type, and files attached. */
export const entityType = z.enum(ENTITIES.map((entity) => entity.name)).meta({ title: 'EntityType' });

export function entityNamed(name: string): Entity<EntityView> {
  return ENTITIES.find((entity) => entity.name === name)!;
}
