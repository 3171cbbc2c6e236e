import { operation, service } from 'nexus-rpc';

export interface Parcel {
  order: string;
  grams: number;
}

/** All that the two teams share. */
export const shipping = service('shipping', {
  quote: operation<Parcel, { cents: number }>(),
  ship: operation<Parcel, { tracking: string }>(),
});
