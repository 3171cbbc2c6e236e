import type { EntityColumns } from '../database/index.js';

declare module '../database/tables.js' {
  interface Tables {
    tenants: { id: string; name: string; namespace: string; timeZone: string; createdAt: string };
    /** People and work refer to a site, so its row type is here. The entity is in warehouse/sites. */
    sites: EntityColumns & {
      code: string;
      name: string | null;
      /** A JSON list of numbers, in rising order. */
      crossAisles: string;
    };
    users: EntityColumns & {
      name: string;
      email: string | null;
      roles: string;
      /** Null for someone who works at every site. */
      siteId: string | null;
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
