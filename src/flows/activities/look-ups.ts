import type { Schema, WaybillClient } from '../../sdk/client/index.js';
import { MAX_LISTED_LINES } from '../shared/labels.js';
import { orRefusal } from './calls.js';

type Row = Record<string, string | null>;

/** What the warehouse knows by one code. A code may name several things at once, or nothing. */
export interface Findings {
  problem?: string;
  name?: string;
  sku?: string;
  location?: string;
  slot?: string | null;
  onHand?: string;
  available?: string;
  order?: string;
  delivery?: string;
  containers?: string[];
  stock?: Row[];
  /** The number of balances that do not fit on the screen. */
  more?: number | null;
}

export function lookUpActivities(client: WaybillClient) {
  const first = MAX_LISTED_LINES;

  /** Each row begins with what the question left open: the item in a location, or the location of an item. */
  async function stockWhere(where: Schema.BalanceWhere, lead: 'sku' | 'location'): Promise<Findings> {
    const nodes = {
      sku: true,
      location: true,
      lot: true,
      expiresOn: true,
      serial: true,
      blockReason: true,
      onHand: true,
    } as const;
    const page = await client.query('balances', { where, first }, { totalCount: true, nodes });
    const stock = page.nodes.map((row) => ({ [lead]: row[lead], ...row }));
    return stock.length > 0 ? { stock, more: page.totalCount - stock.length || null } : {};
  }

  async function aboutItem(sku: string, name: string, { lot, serial }: Row): Promise<Findings> {
    const totals = await client.query('stock', { sku }, { onHand: true, available: true });
    const where = { sku: { eq: sku }, ...(lot && { lot: { eq: lot } }), ...(serial && { serial: { eq: serial } }) };
    return { sku, name, ...totals, ...(await stockWhere(where, 'location')) };
  }

  async function aboutLocation({ id, code, slot }: Pick<Schema.Location, 'id' | 'code' | 'slot'>): Promise<Findings> {
    const where = { parentId: { eq: id }, kind: { eq: 'CONTAINER' } } as const;
    const { nodes } = await client.query('locations', { where, first }, { nodes: { code: true } });
    const containers = nodes.map((container) => container.code);
    return { location: code, slot, containers, ...(await stockWhere({ within: code }, 'sku')) };
  }

  async function aboutText(text: string): Promise<Findings> {
    const byReference = { where: { reference: { eq: text } }, first: 1 };
    const [order] = (await client.query('orders', byReference, { nodes: { status: true } })).nodes;
    const [delivery] = (await client.query('inboundDeliveries', byReference, { nodes: { status: true } })).nodes;
    const ofLot = await stockWhere({ or: [{ lot: { eq: text } }, { serial: { eq: text } }] }, 'location');
    return { ...(order && { order: order.status }), ...(delivery && { delivery: delivery.status }), ...ofLot };
  }

  return {
    async lookUp(code: string): Promise<Findings> {
      const findings = await orRefusal(async (): Promise<Findings> => {
        const { text, problem, item, location, lot, serial } = await client.query(
          'scan',
          { code },
          {
            text: true,
            problem: true,
            item: { sku: true, name: true },
            location: { id: true, code: true, slot: true },
            lot: true,
            serial: true,
          },
        );
        if (!item && !location) {
          const found = await aboutText(text);
          return problem && Object.keys(found).length === 0 ? { problem } : found;
        }
        return {
          ...(item && (await aboutItem(item.sku, item.name, { lot, serial }))),
          ...(location && (await aboutLocation(location))),
        };
      });
      return 'refusal' in findings ? { problem: findings.refusal } : findings;
    },
  };
}
