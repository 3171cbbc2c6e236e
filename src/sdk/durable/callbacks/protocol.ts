import type { common } from '../../../engine/protocol/proto.js';
import { fromPayloads } from '../replay/payloads.js';

export const CALLBACK_SIGNAL = 'waybill.callback';

export type CallbackAnswer =
  | { action: 'succeed'; result?: string }
  | { action: 'fail'; message?: string; type?: string; data?: string }
  | { action: 'heartbeat' };

/** The signal's argument. */
export type CallbackMessage = CallbackAnswer & { secret: string };

/** Anyone may send a signal, so one of another shape is passed over. */
export function readCallbackMessage(input: common.IPayloads | null | undefined): CallbackMessage | undefined {
  try {
    const message = fromPayloads(input) as CallbackMessage;
    const isText = Object.values(message).every((field) => typeof field === 'string');
    return isText && message.secret && ['succeed', 'fail', 'heartbeat'].includes(message.action) ? message : undefined;
  } catch {
    return undefined;
  }
}

/** The secret makes the id unguessable, so that holding the id can be the right to answer. */
export function formatCallbackId(workflowId: string, secret: string): string {
  return `${secret}.${Buffer.from(workflowId).toString('base64url')}`;
}

export function parseCallbackId(id: string): { workflowId: string; secret: string } | undefined {
  const [, secret, encoded] = /^([\w-]{22})\.([\w-]{2,1400})$/.exec(id) ?? [];
  return secret && encoded ? { secret, workflowId: Buffer.from(encoded, 'base64url').toString() } : undefined;
}
