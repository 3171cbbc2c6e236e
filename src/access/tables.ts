import type { EntityColumns } from '../database/index.js';

declare module '../database/tables.js' {
  interface Tables {
    tenants: { id: string; name: string; namespace: string; timeZone: string; createdAt: string };
    users: EntityColumns & {
      name: string;
      email: string | null;
      roles: string;
      /** 1 for a user that Waybill itself acts as. */
      isService: number;
      /** The issuer and subject of the user's account at the identity provider, once they have signed in there. */
      externalId: string | null;
    };
    devices: EntityColumns & { name: string; kind: string | null };
    tokens: {
      id: string;
      tenantId: string;
      hash: string;
      kind: 'API' | 'WORKER' | 'CONFIGURED' | 'SESSION' | 'BADGE' | 'DEVICE';
      name: string | null;
      userId: string | null;
      deviceId: string | null;
      createdAt: string;
      createdBy: string;
      expiresAt: string | null;
      revokedAt: string | null;
    };
  }
}
