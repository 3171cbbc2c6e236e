import { ChevronRight, MapPin } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Schema, Selected } from '../../shared/graphql.js';
import { Empty } from '../../shared/parts.js';
import { ascending, list, readPage } from '../graphql.js';
import { href, useParameters } from '../router.js';
import { formatCount } from '../ui/format.js';
import { Loaded, useLoad } from '../ui/load.js';
import './warehouse.css';

/** If more top-level locations than this have children, they all start closed. */
const MAX_OPEN_ROOTS = 3;

const NODE = { id: true, code: true, name: true, childCount: true } as const;

type Node = Selected<Schema.Location, typeof NODE>;

/** Loads a branch when it is opened, and a page of it at a time. A search gives a flat list. */
export function LocationTree({ search }: { search: string | undefined }): VNode {
  return (
    <ul class="tree" aria-label="Locations">
      <Siblings key={search} where={search ? {} : { parentId: { isNull: true } }} search={search} isTop />
    </ul>
  );
}

function Siblings(props: {
  where: Schema.LocationWhere;
  search?: string | undefined;
  after?: string;
  isTop?: boolean;
}): VNode {
  const { where, search, after, isTop } = props;
  const page = useLoad(
    () => readPage(list('locations', { where, search, orderBy: ascending('walk') }, NODE), after),
    [],
  );
  const [showsMore, showMore] = useState(false);
  if (!page.data?.rows.length) {
    return (
      <li>
        <Loaded from={page}>
          {() => <Empty icon={MapPin} title={search ? 'No location matches' : 'No locations yet'} />}
        </Loaded>
      </li>
    );
  }
  const { rows, nextCursor } = page.data;
  const parentCount = rows.filter((node) => node.childCount > 0).length;
  return (
    <>
      {rows.map((node) => (
        <Branch key={node.id} node={node} startsOpen={Boolean(isTop) && !search && parentCount <= MAX_OPEN_ROOTS} />
      ))}
      {nextCursor &&
        (showsMore ? (
          <Siblings where={where} search={search} after={nextCursor} />
        ) : (
          <li>
            <button class="button quiet" onClick={() => showMore(true)}>
              Show more
            </button>
          </li>
        ))}
    </>
  );
}

function Branch({ node: { id, code, name, childCount }, startsOpen }: { node: Node; startsOpen: boolean }): VNode {
  const { code: chosen, search, tab } = useParameters();
  const [isOpen, setOpen] = useState(startsOpen || code === chosen);
  return (
    <li>
      <div class="tree-row">
        {childCount > 0 ? (
          <button aria-label={`Inside ${code}`} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            <ChevronRight />
          </button>
        ) : (
          <span />
        )}
        <a href={href('locations', { code, search, tab })} aria-current={code === chosen} onClick={() => setOpen(true)}>
          {code}
          <span class="muted grow clip">{name}</span>
          {childCount > 0 && <span class="muted">{formatCount(childCount)}</span>}
        </a>
      </div>
      {isOpen && childCount > 0 && (
        <ul>
          <Siblings where={{ parentId: { eq: id } }} />
        </ul>
      )}
    </li>
  );
}
