import { RequestError } from '../../shared/request.js';
import { authorization } from '../../shared/token.js';
import { download } from '../ui/json.js';

export interface ImportProblem {
  row?: number;
  column?: string;
  message: string;
  /** The setting that would settle an ambiguous file. */
  option?: { name: string; choices: string[] };
}

export interface ImportReport {
  ok: boolean;
  rows: number;
  created: number;
  updated: number;
  unchanged: number;
  reading: Record<string, string | number | undefined> | null;
  columns: string[];
  preview: { row: number; values: Record<string, string | undefined> }[];
  notes: string[];
  errorCount: number;
  errors: ImportProblem[];
}

const HTTP_REFUSED_FILE = 422;

export async function importFile(
  table: string,
  bytes: ArrayBuffer,
  options: Record<string, string>,
  requestId?: string,
): Promise<ImportReport> {
  const headers = { 'content-type': 'application/octet-stream', ...(requestId && { 'idempotency-key': requestId }) };
  const response = await request(`/import/${table}?${new URLSearchParams(options)}`, headers, bytes);
  return (await response.json()) as ImportReport;
}

export async function exportFile(table: string, format: string, days: Record<string, string> = {}): Promise<string> {
  const response = await request(`/export/${table}?${new URLSearchParams({ format, ...days })}`, {});
  download(`${table}.${format}`, await response.blob());
  return `${table}.${format} was downloaded.`;
}

/** With no time limit, since a large file may take minutes. */
async function request(url: string, headers: Record<string, string>, body?: ArrayBuffer): Promise<Response> {
  const response = await fetch(url, {
    method: body ? 'POST' : 'GET',
    headers: { ...authorization(), ...headers },
    body,
  }).catch(() => {
    throw new RequestError('OFFLINE', 'The server cannot be reached.');
  });
  if (response.ok || response.status === HTTP_REFUSED_FILE) return response;
  const reply = (await response.json().catch(() => ({}))) as { errors?: { message: string }[] };
  throw new RequestError('FAILED', reply.errors?.[0]?.message ?? `The server answered ${response.status}.`);
}
