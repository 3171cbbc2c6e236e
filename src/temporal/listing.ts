import type { Namespace } from './namespace.js';
import { type Run, toRun } from './runs.js';

const PAGE_SIZE = 500;

/** The runs that match a visibility query, a page at a time. */
export async function* pagesOfRuns(namespace: Namespace, query: string): AsyncGenerator<Run[]> {
  let nextPageToken: Uint8Array | undefined;
  do {
    const page = await namespace.call('listWorkflowExecutions', { query, pageSize: PAGE_SIZE, nextPageToken });
    if (page.executions.length > 0) yield page.executions.map(toRun);
    nextPageToken = page.nextPageToken;
  } while (nextPageToken?.length);
}

export async function listRuns(
  namespace: Namespace,
  query: string,
  page: { size: number; cursor?: string | null },
): Promise<{ runs: Run[]; cursor: string | null }> {
  const { executions, nextPageToken } = await namespace.call('listWorkflowExecutions', {
    query,
    pageSize: page.size,
    nextPageToken: Buffer.from(page.cursor ?? '', 'base64url'),
  });
  return { runs: executions.map(toRun), cursor: Buffer.from(nextPageToken).toString('base64url') || null };
}

export async function countRuns(namespace: Namespace, query: string): Promise<number> {
  return Number((await namespace.call('countWorkflowExecutions', { query })).count);
}
