function parse(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && ['http:', 'https:'].includes(url.protocol) && !url.username && !url.password ? url : undefined;
}

/** Where the operator lets webhooks go: each entry is an origin, and a path on it with everything below. */
export class Destinations {
  readonly #allowed: URL[];

  constructor(allowed: readonly string[]) {
    this.#allowed = allowed.map((text) => {
      const url = parse(text);
      if (url && !url.search && !url.hash) return url;
      throw new Error(`A webhook destination is an http or https URL with no query or password, but one is "${text}".`);
    });
  }

  /** Why nothing may be sent to the URL, or undefined when it is allowed. */
  refusal(text: string): string | undefined {
    const url = parse(text);
    if (!url) return 'A webhook needs an http or https URL with no password.';
    // Some servers decode or cut these before they resolve `..`, which would lead out of the allowed path.
    const isPlainPath = !/%2f|%5c|%25|;/i.test(url.pathname);
    const covers = ({ origin, pathname }: URL): boolean =>
      origin === url.origin &&
      (pathname === '/' || (isPlainPath && `${url.pathname}/`.startsWith(pathname.replace(/\/?$/, '/'))));
    if (this.#allowed.some(covers)) return undefined;
    return `Webhooks may not go to ${url.origin}${url.pathname}. The operator allows a destination with --webhook-allow.`;
  }
}
