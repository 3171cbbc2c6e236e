import type { Text } from '../../sdk/workflow/index.js';

/** The reasons that the warehouse gives for releasing a reservation, in the words of the person who was sent for it. */
const REASONS = new Map<string | null, Text>(
  Object.entries({
    'Order cancelled': { en: 'The order was cancelled.', de: 'Der Auftrag wurde storniert.' },
    'Order changed': { en: 'The order was changed.', de: 'Der Auftrag wurde geändert.' },
    'Order held': { en: 'The order was put on hold.', de: 'Der Auftrag wurde angehalten.' },
    'Order released': { en: 'The order was withdrawn.', de: 'Der Auftrag wurde zurückgezogen.' },
    'Order shipped': { en: 'The order has been shipped.', de: 'Der Auftrag ist schon versandt.' },
    'Picking finished': { en: 'Picking was ended.', de: 'Die Kommissionierung wurde beendet.' },
    'Given to a more urgent order': {
      en: 'A more urgent order needs those goods.',
      de: 'Ein dringenderer Auftrag braucht diese Ware.',
    },
    'Replenishment cancelled': { en: 'The refill was cancelled.', de: 'Der Nachschub wurde storniert.' },
    'Replenishment completed': { en: 'The refill was closed.', de: 'Der Nachschub wurde abgeschlossen.' },
    'Lot blocked': { en: 'The lot was blocked.', de: 'Die Charge wurde gesperrt.' },
    'Lot expired': { en: 'The lot has expired.', de: 'Die Charge ist abgelaufen.' },
    'Location closed': { en: 'The location may no longer be used.', de: 'Der Lagerplatz ist nicht mehr freigegeben.' },
    'Not found in a count': { en: 'A count did not find those goods.', de: 'Die Ware fehlte bei einer Zählung.' },
    'Work ended': { en: 'The work that took these goods was ended.', de: 'Die Arbeit mit dieser Ware wurde beendet.' },
  }),
);

export const PLAN_CHANGED: Text = { en: 'The plan has changed.', de: 'Der Plan hat sich geändert.' };

export function explain(reason: string | null): Text | undefined {
  return REASONS.get(reason);
}
