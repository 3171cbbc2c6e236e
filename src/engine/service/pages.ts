import { tokenFormat } from '../protocol/tokens.js';

const MAX_PAGE_SIZE = 1000;
const pageToken = tokenFormat('after', ['string'], 'Invalid NextPageToken.');

/** One page of a list that is held in memory, in the order of its items' names. */
export function pageByName<Item>(
  all: readonly Item[],
  nameOf: (item: Item) => string,
  request: { pageSize?: number | null; nextPageToken?: Uint8Array | null },
): { items: Item[]; nextPageToken?: Buffer } {
  const [after] = request.nextPageToken?.length ? pageToken.read(request.nextPageToken) : [];
  const size = request.pageSize && request.pageSize > 0 ? Math.min(request.pageSize, MAX_PAGE_SIZE) : MAX_PAGE_SIZE;
  const rest = all.filter((item) => after === undefined || nameOf(item) > after);
  const items = rest.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1)).slice(0, size);
  const last = rest.length > size ? items.at(-1) : undefined;
  return { items, nextPageToken: last === undefined ? undefined : pageToken.write(nameOf(last)) };
}
