import type { TaskScreen } from 'waybill/bpmn/runtime';
import { defineScreen, field } from 'waybill/workflow';
import type { Data } from './data.js';

const RETURNS_SHELF = 'RETURNS';

export const ScanTheParcel: TaskScreen<Data, { parcel: string }> = {
  ...defineScreen<Data>()({
    name: 'ScanTheParcel',
    title: 'Scan the parcel',
    show: { customer: 'Customer' },
    answer: { parcel: field.scan({ label: 'Return number', expects: 'entityId' }) },
  }),
  offer: ({ entityId }) => ({ title: `Receive return ${entityId}` }),
  check: ({ parcel }, { entityId }) => (parcel === entityId ? undefined : `This is not the parcel ${entityId}.`),
};

export const InspectTheGoods = defineScreen<Data>()({
  name: 'InspectTheGoods',
  title: 'Inspect the goods',
  show: { sku: 'Item', quantity: 'Quantity' },
  answer: { condition: field.choice(['As new', 'Damaged'], { label: 'Condition' }) },
});

export const PutTheGoodsBack: TaskScreen<Data, { location: string }> = {
  ...defineScreen<Data>()({
    name: 'PutTheGoodsBack',
    title: 'Put the goods back',
    description: `Take them to the shelf ${RETURNS_SHELF}, and scan it.`,
    show: { sku: 'Item', quantity: 'Quantity' },
    answer: { location: field.scan({ label: 'Shelf' }) },
  }),
  check: ({ location }) => (location === RETURNS_SHELF ? undefined : `This is not the shelf ${RETURNS_SHELF}.`),
};

export const ReviewTheClaim = defineScreen<Data>()({
  name: 'ReviewTheClaim',
  title: 'Review the claim',
  show: { customer: 'Customer', sku: 'Item', quantity: 'Quantity', value: 'Value' },
  answer: {
    grantARefund: field.choice(['Yes', 'No'], { label: 'Grant a refund?' }),
    reason: field.optional(field.text({ label: 'Note to the customer' })),
  },
});
