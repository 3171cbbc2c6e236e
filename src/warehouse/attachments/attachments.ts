import {
  defineEntity,
  entityView,
  type EntityView,
  getEntity,
  idField,
  intField,
  type TenantScope,
  type Tables,
  textField,
} from '../../database/index.js';

export interface Attachment extends EntityView, Omit<Tables['attachments'], keyof EntityView | 'tenantId'> {}

export const attachments = defineEntity({
  name: 'Attachment',
  label: 'attachment',
  table: 'attachments',
  source: (db) => db.selectFrom('attachments').selectAll(),
  fields: { entity: textField, entityId: idField, name: textField, mediaType: textField, sizeBytes: intField },
  searched: ['name'],
  views: (rows): Attachment[] =>
    rows.map(({ entity, entityId, name, mediaType, sizeBytes, sha256, ...row }) => ({
      ...entityView(row),
      entity,
      entityId,
      name,
      mediaType,
      sizeBytes,
      sha256,
    })),
});

export async function readAttachment(scope: TenantScope, id: string): Promise<Attachment & { content: Buffer }> {
  const attachment = await getEntity(scope, attachments, id);
  const contents = scope.db.selectFrom('attachmentContents').select('content').where('attachmentId', '=', id);
  return { ...attachment, ...(await contents.executeTakeFirstOrThrow()) };
}
