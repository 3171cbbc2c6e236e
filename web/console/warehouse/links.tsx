import type { VNode } from 'preact';
import type { Schema, Selected } from '../../shared/graphql.js';
import { href } from '../router.js';

export const NAMED_ITEM = { sku: true, name: true, unit: true } as const;

export function ItemLink({ item: { sku, name } }: { item: Selected<Schema.Item, typeof NAMED_ITEM> }): VNode {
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
