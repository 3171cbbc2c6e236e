import {
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  type Person,
  setManualStart,
  type StartRequest,
  StepTimeoutError,
  type Text,
} from '../sdk/workflow/index.js';
import type { Findings } from './activities/look-ups.js';
import { LABELS } from './shared/labels.js';
import { warehouse } from './shared/warehouse.js';

const TITLE = { en: 'Look up a code', de: 'Code nachschlagen' };
/** People walk away from an answer without closing it. */
const CLOSE_AFTER = '5m';

function codeScreen(name: string, title: Text) {
  return defineScreen<Findings & { scanned?: string }>()({
    name,
    title,
    show: {
      problem: LABELS.reason,
      name: LABELS.name,
      sku: LABELS.sku,
      location: LABELS.location,
      slot: { en: 'Stands in', de: 'Steht in' },
      onHand: { en: 'On hand', de: 'Bestand' },
      available: { en: 'Available', de: 'Verfügbar' },
      order: { en: 'Order', de: 'Auftrag' },
      delivery: { en: 'Delivery', de: 'Lieferung' },
      containers: { en: 'Containers', de: 'Behälter' },
      stock: { en: 'Stock', de: 'Ware' },
      more: { en: 'Further lines', de: 'Weitere Zeilen' },
    },
    answer: { code: field.scan() },
    actions: { done: { en: 'Done', de: 'Fertig' } },
  });
}

const ScanAnyCode = codeScreen('ScanAnyCode', { en: 'Scan any code', de: 'Beliebigen Code scannen' });
const ShowCode = codeScreen('ShowCode', '{scanned}');
const UnknownCode = codeScreen('UnknownCode', {
  en: 'Nothing has the code {scanned}',
  de: 'Der Code {scanned} ist unbekannt',
});

/** Shows what a code stands for, and gives the next that is scanned. */
async function show(person: Person, code: string | null): Promise<string | undefined> {
  const findings = code === null ? {} : await warehouse.lookUp(code);
  const isKnown = Object.keys(findings).some((key) => key !== 'problem');
  const screen = code === null ? ScanAnyCode : isKnown ? ShowCode : UnknownCode;
  const scanned = code?.replaceAll(/\p{Cc}/gu, ' ').slice(0, 60);
  try {
    const answer = await person.ask(screen, { ...findings, scanned }, { timeout: CLOSE_AFTER });
    return 'code' in answer ? answer.code : undefined;
  } catch (error) {
    if (error instanceof StepTimeoutError) return undefined;
    throw error;
  }
}

/** Tells a person about each item, location, container, piece, lot, order or delivery whose code they scan. */
export async function LookUp(request: StartRequest): Promise<void> {
  const person = await offerWork({ title: TITLE, role: request.role, assignee: request.user.id, priority: 5 });
  for (let code = await show(person, request.code); code !== undefined; code = await show(person, code)) {
    await continueAsNewIfLong({ ...request, code });
  }
  await person.finish();
}
// A count is blind, so the role `counter` is not among these.
setManualStart(LookUp, { title: TITLE, roles: ['picker', 'receiver', 'replenisher', 'supervisor'] });
