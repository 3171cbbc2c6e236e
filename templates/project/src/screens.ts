import { defineScreen, field } from 'waybill/workflow';

/** The floor app draws this, and the workflow gets its answer checked and typed. */
export const ApproveOrder = defineScreen<{ reference: string }>()({
  name: 'ApproveOrder',
  title: 'Approve order {reference}',
  answer: { approved: field.yesNo({ label: 'May it be shipped?' }) },
});
