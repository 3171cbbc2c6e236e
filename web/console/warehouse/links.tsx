import type { VNode } from 'preact';
import { href } from '../router.js';

export interface NamedItem {
  sku: string;
  name: string;
  unit: string;
}

export const NAMED_ITEM = 'item { sku name unit }';

export function ItemLink({ item: { sku, name } }: { item: NamedItem }): VNode {
  return (
    <>
      <a href={href('items/item', { sku })}>{sku}</a>
      <small>{name}</small>
    </>
  );
}

export function LocationLink({ code }: { code: string }): VNode {
  return <a href={href('locations', { code })}>{code}</a>;
}
