import {
  createDevice,
  createDeviceInput,
  type Device,
  devices,
  updateDevice,
  updateDeviceInput,
} from '../../../access/index.js';
import { withInput } from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';

const DeviceType = builder.objectRef<Device>('Device').implement({
  interfaces: [EntityInterface],
  fields: (t) => ({ name: t.exposeString('name'), kind: t.exposeString('kind', { nullable: true }) }),
});

new EntityOperations(devices, DeviceType, { list: 'devices', writeAccess: 'admin' }).findBy('id').mutations({
  createDevice: withInput(createDeviceInput, createDevice),
  updateDevice: withInput(updateDeviceInput, updateDevice),
});
