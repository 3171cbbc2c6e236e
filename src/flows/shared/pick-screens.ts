import { defineScreen, field, type Text } from '../../sdk/workflow/index.js';
import { type GoodsFacts, LABELS, SHOW_GOODS, SHOW_IDENTITY } from './labels.js';

/** What someone who takes the work over needs in order to find its carrier. Null while that is empty. */
export interface CarrierFacts {
  carrier?: string | null;
  carried?: string | null;
}

export interface PickFacts extends GoodsFacts, CarrierFacts {
  location: string;
  /** Where `location` stands, if it is a container. */
  slot: string | null;
}

const { location, slot, carrier, carried } = LABELS;
export const SHOW_CARRIER = { carrier, carried };
const actions = { skip: { en: 'Skip for now', de: 'Später' }, missing: { en: 'Not there', de: 'Nicht da' } };

/** `notice` says why this step has replaced another. */
export function scanLocationScreen(notice?: Text) {
  return defineScreen<PickFacts>()({
    name: 'ScanLocation',
    title: { en: 'Go to the location', de: 'Zum Lagerplatz gehen' },
    description: notice,
    show: { location, slot, name: LABELS.name, quantity: LABELS.quantity, unit: LABELS.unit, ...SHOW_CARRIER },
    answer: { code: field.scan({ expects: 'location' }) },
    actions: { skip: actions.skip },
  });
}

function scanItem(expects: 'sku' | 'serial') {
  return defineScreen<PickFacts>()({
    name: 'ScanItem',
    title: { en: 'Scan the item', de: 'Artikel scannen' },
    show: { ...SHOW_GOODS, location, slot, ...SHOW_CARRIER },
    answer: { code: field.scan({ expects }) },
    actions,
  });
}

export const ScanItem = scanItem('sku');
export const ScanPiece = scanItem('serial');

export const ConfirmQuantity = defineScreen<PickFacts>()({
  name: 'ConfirmQuantity',
  title: { en: 'How many did you take?', de: 'Wie viel wurde entnommen?' },
  show: { name: LABELS.name, lot: LABELS.lot, location, slot, ...SHOW_CARRIER },
  answer: {
    quantity: field.quantity({ label: LABELS.quantity, expects: 'quantity', max: 'quantity' }),
    reason: field.optional(
      field.text({ label: { en: 'Reason, if fewer', de: 'Grund, falls weniger' }, maxLength: 200 }),
    ),
  },
});

/** For goods that are in hand and still booked in their bin. Without a `notice`, it shows the warehouse's own words. */
export function putBackScreen(notice?: Text) {
  return defineScreen<PickFacts & { reason: string }>()({
    name: 'PutBack',
    title: { en: 'Put these goods back', de: 'Ware zurücklegen' },
    description: notice,
    show: { ...(!notice && { reason: LABELS.reason }), location, slot, ...SHOW_IDENTITY },
    answer: {},
  });
}
