const TIMEOUT_MS = 30_000;

/** `code` is one of the GraphQL API's error codes, or `OFFLINE` when no reply came. */
export class RequestError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof RequestError ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** GETs, or POSTs `body` as JSON. A reply that is cut short, or is a proxy's error page, counts as no reply. */
export async function requestJson<Reply>(
  url: string,
  options: { headers: Record<string, string>; body?: unknown; timeoutMs?: number },
): Promise<{ status: number; reply: Reply }> {
  const { headers, body, timeoutMs = TIMEOUT_MS } = options;
  try {
    const response = await fetch(url, {
      signal: AbortSignal.timeout(timeoutMs),
      headers: { ...headers, ...(body !== undefined && { 'content-type': 'application/json' }) },
      ...(body !== undefined && { method: 'POST', body: JSON.stringify(body) }),
    });
    return { status: response.status, reply: (await response.json()) as Reply };
  } catch {
    throw new RequestError('OFFLINE', 'The server cannot be reached.');
  }
}

/** `crypto.randomUUID` exists only on HTTPS and localhost, and a warehouse's network is often neither. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
