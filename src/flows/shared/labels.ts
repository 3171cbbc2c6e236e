export const LABELS = {
  location: { en: 'Location', de: 'Lagerplatz' },
  slot: { en: 'It stands in', de: 'Steht auf' },
  carrier: { en: 'Trolley last with', de: 'Wagen zuletzt bei' },
  carried: { en: 'On the trolley', de: 'Auf dem Wagen' },
  sku: { en: 'SKU', de: 'Artikelnummer' },
  name: { en: 'Item', de: 'Artikel' },
  quantity: { en: 'Quantity', de: 'Menge' },
  unit: { en: 'Unit', de: 'Einheit' },
  lot: { en: 'Lot', de: 'Charge' },
  serial: { en: 'Serial number', de: 'Seriennummer' },
  expiresOn: { en: 'Expires on', de: 'Haltbar bis' },
  reason: { en: 'Reason', de: 'Grund' },
};

/** What every screen about some goods shows of them. */
export interface GoodsFacts {
  sku: string;
  name: string;
  quantity: string | null;
  unit: string;
  lot: string | null;
  expiresOn: string | null;
  serial: string | null;
}

const { name, sku, quantity, unit, lot, expiresOn, serial } = LABELS;
export const SHOW_IDENTITY = { name, sku, lot, expiresOn, serial };
export const SHOW_GOODS = { name, sku, quantity, unit, lot, expiresOn, serial };

/** A screen lists at most this many lines of a delivery or a count. */
export const MAX_LISTED_LINES = 20;
