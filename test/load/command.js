import { startProcess, WAYBILL } from '../support/processes.js';
import { cleanEnvironment } from '../support/waybill-process.js';

/** Starts `waybill load` as the caller. */
export function startLoad({ url, token }, line) {
  const env = { ...cleanEnvironment(), WAYBILL_URL: url, WAYBILL_TOKEN: token };
  return startProcess(process.execPath, [WAYBILL, 'load', ...line.split(' ')], { env });
}

export async function callLoad({ url, token }, path, body) {
  const response = await fetch(`${url}/load/${path}`, {
    headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
  return { status: response.status, ...(await response.json()) };
}

export async function newestRun(caller) {
  return (await callLoad(caller, 'runs')).runs[0];
}
