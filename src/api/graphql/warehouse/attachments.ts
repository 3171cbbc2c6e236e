import {
  type Attachment,
  attachments,
  createAttachment,
  createAttachmentInput,
  entityType,
  updateAttachment,
  updateAttachmentInput,
  withInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { enumType } from '../zod-types.js';

const AttachmentType = builder.objectRef<Attachment>('Attachment').implement({
  interfaces: [EntityInterface],
  fields: (t) => ({
    entity: t.expose('entity', { type: enumType(entityType) }),
    entityId: t.exposeID('entityId'),
    name: t.exposeString('name'),
    mediaType: t.exposeString('mediaType'),
    sizeBytes: t.exposeInt('sizeBytes'),
    sha256: t.exposeString('sha256'),
    path: t.string({
      description: 'Where to GET the content, with a token.',
      resolve: ({ id }) => `/attachments/${id}`,
    }),
  }),
});

builder.interfaceField(EntityInterface, 'attachments', (t) =>
  t.field({
    type: [AttachmentType],
    resolve: ({ id }, _args, context) => context.loadReferring(attachments, 'entityId', id),
  }),
);

new EntityOperations(attachments, AttachmentType, { list: 'attachments' }).findBy('id').mutations({
  createAttachment: withInput(createAttachmentInput, createAttachment),
  updateAttachment: withInput(updateAttachmentInput, updateAttachment),
});
