import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  defineEntity,
  entityView,
  type EntityView,
  getEntity,
  nullable,
  textField,
  unchangedIfNull,
  updateEntity,
  updateFields,
} from '../database/index.js';
import { revokeTokensOf } from './tokens.js';

export interface Device extends EntityView {
  name: string;
  kind: string | null;
}

export const devices = defineEntity({
  name: 'Device',
  label: 'device',
  table: 'devices',
  naturalKey: 'name',
  source: (db) => db.selectFrom('devices').selectAll(),
  fields: { name: textField, kind: nullable(textField) },
  searched: ['name', 'kind'],
  views: (rows): Device[] => rows.map((row) => ({ ...entityView(row), name: row.name, kind: row.kind })),
  beforeDelete: (change, device) => revokeTokensOf(change, { deviceId: device.id }),
});

const kind = codeInput.nullish().describe('Such as `scanner` or `printer`.');

export const createDeviceInput = z
  .object({ name: codeInput, kind, ...createFields })
  .meta({ title: 'CreateDeviceInput' });
export const updateDeviceInput = z
  .object({ ...updateFields, name: unchangedIfNull(codeInput), kind })
  .meta({ title: 'UpdateDeviceInput' });

export function createDevice(change: Change, input: z.output<typeof createDeviceInput>): Promise<Device> {
  return createEntity(change, devices, { name: input.name, kind: input.kind ?? null }, { input });
}

export async function updateDevice(change: Change, input: z.output<typeof updateDeviceInput>): Promise<Device> {
  const device = await getEntity(change, devices, input.id);
  return await updateEntity(change, devices, device, { name: input.name, kind: input.kind }, { input });
}
