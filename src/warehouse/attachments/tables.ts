import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    attachments: EntityColumns & {
      entity: string;
      entityId: string;
      name: string;
      mediaType: string;
      sizeBytes: number;
      sha256: string;
    };
    attachmentContents: { attachmentId: string; content: Buffer };
  }
}
