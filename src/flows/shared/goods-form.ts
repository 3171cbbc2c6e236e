import { defineScreen, field, type Field, type Screen, type Text } from '../../sdk/workflow/index.js';
import { type GoodsFacts, LABELS, SHOW_IDENTITY } from './labels.js';
import type { ItemScan } from './scanning.js';

export interface GoodsAnswer {
  quantity?: string;
  lot?: string;
  expiresOn?: string;
  serial?: string;
}

/** Goods as the warehouse's mutations take them. */
export interface Goods {
  sku: string;
  quantity: string;
  lot: string | null;
  expiresOn: string | null;
  serials: string[] | null;
}

type Need = 'required' | 'optional' | undefined;

interface Form<Extra, Action extends string> {
  name: string;
  title: Text;
  scan: ItemScan;
  lot: Need;
  expiresOn: Need;
  extra?: { [Name in keyof Extra]: Field<Extra[Name]> };
  actions?: Record<Action, Text>;
}

type FormScreen<Extra, Action extends string> = Screen<
  GoodsFacts,
  (GoodsAnswer & Extra) | (Action extends string ? Record<Action, true> : never)
>;

export function factsOfScan({ item, quantity, lot, expiresOn, serial }: ItemScan): GoodsFacts {
  return { sku: item.sku, name: item.name, unit: item.unit, quantity, lot, expiresOn, serial };
}

/** A screen that asks for a quantity, and for whatever else the item needs. What the scan said is shown, and may be corrected. */
export function goodsScreen<Extra = unknown, Action extends string = never>(
  form: Form<Extra, Action>,
): FormScreen<Extra, Action> {
  const { name, title, scan, actions } = form;
  const answer: Record<string, Field<unknown>> = {};
  function ask(key: 'lot' | 'expiresOn', need: Need, input: Field<string>): void {
    if (need ?? scan[key]) answer[key] = need === 'required' && !scan[key] ? input : field.optional(input);
  }
  if (!scan.item.tracksSerials) answer.quantity = field.quantity({ label: LABELS.quantity, expects: 'quantity' });
  else if (!scan.serial) answer.serial = field.scan({ label: LABELS.serial });
  ask('lot', form.lot, field.text({ label: LABELS.lot, maxLength: 100 }));
  ask('expiresOn', form.expiresOn, field.date({ label: LABELS.expiresOn }));
  const screen = defineScreen<GoodsFacts>()({
    name,
    title,
    show: SHOW_IDENTITY,
    answer: { ...answer, ...form.extra },
    actions,
  });
  return screen as FormScreen<Extra, Action>;
}

export function goodsOf(facts: GoodsFacts, { quantity, lot, expiresOn, serial }: GoodsAnswer): Goods {
  // Only an item with serial numbers is asked no quantity.
  const piece = quantity === undefined ? (serial ?? facts.serial) : null;
  return {
    sku: facts.sku,
    quantity: quantity ?? '1',
    lot: lot ?? facts.lot,
    // A date belongs to its lot, so correcting the lot drops it.
    expiresOn: expiresOn ?? (lot && facts.lot && lot !== facts.lot ? null : facts.expiresOn),
    serials: piece ? [piece] : null,
  };
}
