import { defineSignal } from '@temporalio/workflow';
import type { Answer } from './answers.js';

export interface Submission<Item = unknown> {
  id: string;
  item: Item;
  /** The workflow that is to be told the outcome. */
  replyTo?: string;
}

export const submitSignal = defineSignal<[Submission]>('waybill.batch.submit');
/** Its arguments are the batcher's workflow id, and the outcomes for one caller. */
export const acknowledgeSignal = defineSignal<[string, Answer[]]>('waybill.batch.acknowledge');
