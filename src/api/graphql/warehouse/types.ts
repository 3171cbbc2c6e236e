import type { FieldRef } from '@pothos/core';
import { type Item, items, type Location, locations, type Stock } from '../../../warehouse/index.js';
import { builder, type SchemaTypes } from '../builder.js';

// The types that refer to one another, and the fields that many types share.

export const ItemType = builder.objectRef<Item>('Item');
export const LocationType = builder.objectRef<Location>('Location');

type Fields<Shape> = PothosSchemaTypes.ObjectFieldBuilder<SchemaTypes, Shape>;
type FieldMap = Record<string, FieldRef<SchemaTypes, unknown, 'Object'>>;

/** Quantity fields, each with its description or an empty one. */
export function quantityFields<Shape>(t: Fields<Shape>, descriptions: { [Key in keyof Shape]?: string }): FieldMap {
  const fields = Object.entries<string | undefined>(descriptions).map(([name, description]) => [
    name,
    t.field({
      type: 'Quantity',
      description: description || undefined,
      resolve: (parent) => parent[name as keyof Shape] as string,
    }),
  ]);
  return Object.fromEntries(fields) as FieldMap;
}

export function itemFields<Shape extends { sku: string; itemId: string }>(t: Fields<Shape>): FieldMap {
  return {
    sku: t.string({ resolve: (parent) => parent.sku }),
    item: t.field({
      type: ItemType,
      resolve: async ({ itemId }, _args, context) => (await context.load(items, itemId))!,
    }),
  };
}

export function locationFields<Shape extends { location: string; locationId: string }>(t: Fields<Shape>): FieldMap {
  return {
    location: t.string({ description: "The location's code.", resolve: (parent) => parent.location }),
    locationDetails: t.field({
      type: LocationType,
      resolve: async ({ locationId }, _args, context) => (await context.load(locations, locationId))!,
    }),
  };
}

export function lotFields<Shape extends { lot: string | null; expiresOn: string | null }>(t: Fields<Shape>): FieldMap {
  return {
    lot: t.string({ nullable: true, resolve: (parent) => parent.lot }),
    expiresOn: t.field({ type: 'Date', nullable: true, resolve: (parent) => parent.expiresOn }),
  };
}

export const STOCK_FIELDS = {
  onHand: 'The sum of the other four.',
  reserved: 'Held by planned movements. Picked goods are held until they are shipped.',
  available: '',
  blocked: 'Blocked, and not reserved.',
  expired: 'Past its expiry day, and neither reserved nor blocked.',
};

export const StockType = builder
  .objectRef<Stock>('Stock')
  .implement({ fields: (t) => quantityFields(t, STOCK_FIELDS) });
