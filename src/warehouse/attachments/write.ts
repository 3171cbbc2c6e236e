import { z } from 'zod';
import {
  type Change,
  createEntity,
  createFields,
  getEntity,
  idInput,
  sha256,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
} from '../../database/index.js';
import { entityNamed, entityType } from '../entity-types.js';
import { type Attachment, attachments } from './attachments.js';

export const MAX_ATTACHMENT_BYTES = 10 * 1024 * 1024;

const name = textInput(255).regex(/^[^\p{Cc}/\\]*$/u, 'must be a file name, without a folder');
const mediaType = textInput(255)
  .toLowerCase()
  .regex(/^[\w.+-]+\/[\w.+-]+$/, 'must be a media type, such as image/jpeg');

export const attachmentDetails = z.object({ entity: entityType, entityId: idInput, name, mediaType, ...createFields });

export const createAttachmentInput = attachmentDetails
  .extend({
    content: z
      .base64('must be Base64')
      .transform((text) => Buffer.from(text, 'base64'))
      .describe('Base64. A file too large for a GraphQL request goes to `POST /attachments`.'),
  })
  .meta({ title: 'CreateAttachmentInput' });

export const updateAttachmentInput = z
  .object({ ...updateFields, name: unchangedIfNull(name), mediaType: unchangedIfNull(mediaType) })
  .meta({ title: 'UpdateAttachmentInput' });

export async function createAttachment(
  change: Change,
  input: z.output<typeof attachmentDetails> & { content: Buffer },
): Promise<Attachment> {
  const { entity, entityId, name, mediaType, content } = input;
  await getEntity(change, entityNamed(entity), entityId);
  const values = { entity, entityId, name, mediaType, sizeBytes: content.length, sha256: sha256(content) };
  async function addParts(attachmentId: string): Promise<void> {
    await change.db.insertInto('attachmentContents').values({ attachmentId, content }).execute();
  }
  return await createEntity(change, attachments, values, { input, addParts });
}

export async function updateAttachment(
  change: Change,
  input: z.output<typeof updateAttachmentInput>,
): Promise<Attachment> {
  const { id, name, mediaType } = input;
  return await updateEntity(
    change,
    attachments,
    await getEntity(change, attachments, id),
    { name, mediaType },
    { input },
  );
}
