import { defineScreen, field } from '../../sdk/workflow/index.js';
import { type GoodsFacts, LABELS, SHOW_GOODS, SHOW_IDENTITY } from './labels.js';

export interface PickFacts extends GoodsFacts {
  location: string;
}

const { location } = LABELS;
const actions = { skip: { en: 'Skip for now', de: 'Später' }, missing: { en: 'Not there', de: 'Nicht da' } };

export const ScanLocation = defineScreen<PickFacts>()({
  name: 'ScanLocation',
  title: { en: 'Go to the location', de: 'Zum Lagerplatz gehen' },
  show: { location, name: LABELS.name, quantity: LABELS.quantity, unit: LABELS.unit },
  answer: { code: field.scan({ expects: 'location' }) },
  actions: { skip: actions.skip },
});

function scanItem(expects: 'sku' | 'serial') {
  return defineScreen<PickFacts>()({
    name: 'ScanItem',
    title: { en: 'Scan the item', de: 'Artikel scannen' },
    show: SHOW_GOODS,
    answer: { code: field.scan({ expects }) },
    actions,
  });
}

export const ScanItem = scanItem('sku');
export const ScanPiece = scanItem('serial');

export const ConfirmQuantity = defineScreen<PickFacts>()({
  name: 'ConfirmQuantity',
  title: { en: 'How many did you take?', de: 'Wie viel wurde entnommen?' },
  show: { name: LABELS.name, lot: LABELS.lot },
  answer: {
    quantity: field.quantity({ label: LABELS.quantity, expects: 'quantity', max: 'quantity' }),
    reason: field.optional(
      field.text({ label: { en: 'Reason, if fewer', de: 'Grund, falls weniger' }, maxLength: 200 }),
    ),
  },
});

export const PutBack = defineScreen<PickFacts & { reason: string }>()({
  name: 'PutBack',
  title: { en: 'Put these goods back', de: 'Ware zurücklegen' },
  show: { reason: LABELS.reason, location, ...SHOW_IDENTITY },
  answer: {},
});
