import type { Schema, Selected, WaybillClient } from '../../sdk/client/index.js';
import { orRefusal, type Refused } from './calls.js';

const SCAN = {
  text: true,
  problem: true,
  item: { sku: true, name: true, unit: true, tracksLots: true, tracksExpiry: true, tracksSerials: true },
  location: { code: true, kind: true },
  sscc: true,
  lot: true,
  serial: true,
  expiresOn: true,
  quantity: true,
} as const;

export type Scan = Selected<Schema.Scan, typeof SCAN>;

export function scanActivities(client: WaybillClient) {
  return {
    async readScan(code: string, expectedLot?: string | null): Promise<Scan | Refused> {
      const scan = await orRefusal(() => client.query('scan', { code, expectedLot }, SCAN));
      return 'problem' in scan && scan.problem ? { refusal: scan.problem } : scan;
    },
  };
}
