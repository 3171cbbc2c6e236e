import { parseInput } from '../../database/index.js';
import { inboundDeliveries, type InboundLine } from '../inbound/deliveries.js';
import { createInboundDelivery, createInboundDeliveryInput } from '../inbound/write.js';
import { locations } from '../locations/locations.js';
import { suppliers } from '../parties/parties.js';
import { type Line, loadDocuments } from './load-documents.js';
import { customDataOf, findNamed, type Load, lookUp } from './loader.js';

function withAmount(lines: InboundLine[], amount: 'quantity' | 'remaining'): Line[] {
  return lines
    .map(({ sku, lot, expiresOn, ...amounts }) => ({ sku, quantity: amounts[amount], lot, expiresOn }))
    .filter(({ quantity }) => quantity !== '0');
}

/** Announces a delivery for the rows that share a reference. */
export async function loadDeliveries(load: Load): Promise<void> {
  const knownSuppliers = await findNamed(load, suppliers, 'supplier');
  const knownLocations = await findNamed(load, locations, 'location');
  await loadDocuments(load, {
    entity: inboundDeliveries,
    columns: ['supplier', 'location', 'expected_on'],
    lineOf: ({ values }) => ({ lot: values.lot ?? null, expiresOn: values.expires_on ?? null }),
    // An export has what remains to be received.
    linesOf: ({ lines }) => [withAmount(lines, 'quantity'), withAmount(lines, 'remaining')],
    detailsOf: (row) => ({
      supplierId: row.values.supplier && lookUp(load, knownSuppliers, row, 'supplier', 'supplier')?.id,
      location: row.values.location && lookUp(load, knownLocations, row, 'location', 'location')?.code,
      expectedOn: row.values.expected_on,
      ...customDataOf(row),
    }),
    create: (input, { values }) =>
      createInboundDelivery(
        load.change,
        parseInput(createInboundDeliveryInput, { ...input, supplier: input.supplierId && values.supplier }),
      ),
  });
}
