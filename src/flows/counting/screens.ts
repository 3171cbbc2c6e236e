import { defineScreen, field, type Text } from '../../sdk/workflow/index.js';
import type { Uncounted } from '../activities/counts.js';
import { LABELS } from '../shared/labels.js';
import { locationScreen } from '../shared/scanning.js';

const { location } = LABELS;
const more = { en: 'Further differences', de: 'Weitere Abweichungen' };

export const ScanLocation = locationScreen('ScanLocation', { en: 'Go to the location', de: 'Zum Lagerplatz gehen' });

export const ScanCountedItem = defineScreen<{
  location: string;
  uncounted: Uncounted;
  containers: string[];
  last: string | null;
}>()({
  name: 'ScanCountedItem',
  title: { en: 'Scan an item to count', de: 'Artikel zum Zählen scannen' },
  show: {
    location,
    last: { en: 'Last counted', de: 'Zuletzt gezählt' },
    containers: { en: 'Leave out these containers', de: 'Diese Behälter nicht mitzählen' },
    uncounted: { en: 'Not counted yet', de: 'Noch nicht gezählt' },
  },
  answer: { code: field.scan() },
  actions: { done: { en: 'Nothing else here', de: 'Sonst nichts hier' } },
});

export const ConfirmNewLot = defineScreen<{ sku: string; lot: string; similarLot: string | null }>()({
  name: 'ConfirmNewLot',
  title: { en: 'Is {lot} a new lot?', de: 'Ist {lot} eine neue Charge?' },
  description: { en: 'This item has never had that lot.', de: 'Diese Charge gab es bei dem Artikel noch nie.' },
  show: { sku: LABELS.sku, lot: LABELS.lot, similarLot: { en: 'A known lot', de: 'Bekannte Charge' } },
  answer: {},
  actions: { back: { en: 'No, correct it', de: 'Nein, korrigieren' } },
});

interface Differences {
  location: string;
  differences: object[];
  more: number | null;
}

export const ConfirmCount = defineScreen<Differences>()({
  name: 'ConfirmCount',
  title: { en: 'Are these counts right?', de: 'Stimmen diese Mengen?' },
  description: { en: 'They differ from the books.', de: 'Sie weichen vom Bestand ab.' },
  show: { location, differences: { en: 'You counted', de: 'Gezählt' }, more },
  answer: {},
  actions: {
    recountDifferences: { en: 'Count these again', de: 'Diese neu zählen' },
    recount: { en: 'Count all again', de: 'Alles neu zählen' },
  },
});

function countAgain(description: Text) {
  return defineScreen<{ location: string; skus: string[]; reason: string }>()({
    name: 'CountAgain',
    title: { en: 'Count these items again', de: 'Diese Artikel neu zählen' },
    description,
    show: { location, skus: { en: 'Items', de: 'Artikel' } },
    answer: {},
  });
}

const MOVED = {
  en: 'Stock moved while you were counting. The other items are kept.',
  de: 'Während der Zählung wurde Ware bewegt. Die anderen Artikel bleiben gezählt.',
};
const BEING_PICKED = {
  en: 'Someone is taking goods from here. Wait until they have finished.',
  de: 'Jemand entnimmt hier gerade Ware. Bitte warten, bis die Entnahme beendet ist.',
};

export const COUNT_AGAIN = {
  STOCK_MOVED: { screen: countAgain(MOVED), reason: MOVED.en },
  BEING_PICKED: { screen: countAgain(BEING_PICKED), reason: BEING_PICKED.en },
};

export const ApproveCount = defineScreen<Differences>()({
  name: 'ApproveCount',
  title: { en: 'Book these differences?', de: 'Diese Abweichungen buchen?' },
  description: { en: 'They are beyond the tolerance.', de: 'Sie liegen über der Toleranz.' },
  show: { location, differences: { en: 'Booked and counted', de: 'Gebucht und gezählt' }, more },
  answer: {},
  actions: { recount: { en: 'Have them counted again', de: 'Neu zählen lassen' } },
});
