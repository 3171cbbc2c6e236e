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

export interface ImportOptions {
  /** Headings and constant values, by field. */
  column?: Record<string, string>;
  set?: Record<string, string>;
  [setting: string]: string | Record<string, string> | undefined;
}

export interface ImportReport {
  ok: boolean;
  rows: number;
  created: number;
  updated: number;
  unchanged: number;
  reading: Record<string, string | number | undefined> | null;
  columns: string[];
  fields: string[];
  headings: string[];
  mapping: Record<string, string | undefined>;
  preview: { row: number; values: Record<string, string | undefined> }[];
  notes: string[];
  errorCount: number;
  errors: ImportProblem[];
}

const HTTP_REFUSED_FILE = 422;

export async function importFile(
  table: string,
  bytes: ArrayBuffer,
  options: ImportOptions,
  requestId?: string,
): Promise<ImportReport> {
  const headers = { 'content-type': 'application/octet-stream', ...(requestId && { 'idempotency-key': requestId }) };
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(options)) {
    if (typeof value === 'string') query.append(name, value);
    else for (const pair of Object.entries(value ?? {})) query.append(name, pair.join('='));
  }
  const response = await request('POST', `/import/${table}?${query}`, headers, bytes);
  return (await response.json()) as ImportReport;
}

interface SavedMapping {
  table: string;
  name: string;
  options: ImportOptions;
}

export async function listMappings(table: string): Promise<SavedMapping[]> {
  const { mappings } = (await (await request('GET', '/import/mappings')).json()) as { mappings: SavedMapping[] };
  return mappings.filter((mapping) => mapping.table === table);
}

export async function deleteMapping(table: string, name: string): Promise<string> {
  await request('DELETE', `/import/mappings?${new URLSearchParams({ table, name })}`);
  return `The mapping ${name} was deleted.`;
}

export async function exportFile(table: string, format: string, days: Record<string, string> = {}): Promise<string> {
  const response = await request('GET', `/export/${table}?${new URLSearchParams({ format, ...days })}`);
  download(`${table}.${format}`, await response.blob());
  return `${table}.${format} was downloaded.`;
}

/** With no time limit, since a large file may take minutes. */
async function request(
  method: string,
  url: string,
  headers: Record<string, string> = {},
  body?: ArrayBuffer,
): Promise<Response> {
  const response = await fetch(url, {
    method,
    headers: { ...authorization(), ...headers },
    body,
  }).catch(() => {
    throw new RequestError('OFFLINE', 'The server cannot be reached.');
  });
  if (response.ok || response.status === HTTP_REFUSED_FILE) return response;
  const reply = (await response.json().catch(() => ({}))) as { errors?: { message: string }[] };
  throw new RequestError('FAILED', reply.errors?.[0]?.message ?? `The server answered ${response.status}.`);
}
