import { Printer, Tag } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Schema } from '../../shared/graphql.js';
import { Empty, Notice } from '../../shared/parts.js';
import { ascending, list, readPage } from '../graphql.js';
import { useParameters } from '../router.js';
import { Barcode } from '../ui/barcode.js';
import { Chips, SearchBox } from '../ui/filters.js';
import { formatCount } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { Loaded, useLoad } from '../ui/load.js';
import type { RowPage } from '../ui/table.js';
import './warehouse.css';

/** Ten A4 sheets. */
const MAX_LABELS = 240;
const SUBJECTS = [
  { value: '', label: 'Locations' },
  { value: 'items', label: 'Items' },
];
const SYMBOLOGIES = [
  { value: '', label: 'Code 128' },
  { value: 'qrcode', label: 'QR code' },
  { value: 'datamatrix', label: 'Data Matrix' },
];

type Label = Pick<Schema.Location, 'code' | 'name'>;

export function LabelsPage(): VNode {
  const { of, prefix = '', symbology: named } = useParameters();
  const symbology = named === 'qrcode' || named === 'datamatrix' ? named : 'code128';
  const labels = useLoad(() => readLabels(of === 'items', prefix.trim()), [of, prefix]);
  const printButton = (
    <button class="button primary" disabled={!labels.data?.rows.length} onClick={() => print()}>
      <Printer />
      Print
    </button>
  );
  return (
    <Page title="Labels" about="Each is 64 × 34 mm, 24 to an A4 sheet. Print at 100%." actions={printButton}>
      <div class="screen-only">
        <Card>
          <div class="toolbar alone">
            <Chips name="of" label="Labels for" choices={SUBJECTS} />
            <SearchBox name="prefix" label={of === 'items' ? 'SKU starts with' : 'Code starts with'} />
            <Chips name="symbology" label="Barcode" choices={SYMBOLOGIES} />
          </div>
        </Card>
      </div>
      <Loaded from={labels}>
        {({ rows, nextCursor, total = 0 }) => (
          <>
            {rows.length === 0 && <Empty icon={Tag} title="Nothing to label" />}
            {nextCursor && (
              <div class="screen-only">
                <Notice tone="info">
                  These are the first {MAX_LABELS} of {formatCount(total)}. Narrow the search to print the others.
                </Notice>
              </div>
            )}
            <ul class="labels">
              {rows.map(({ code, name }) => (
                <li key={code} data-symbology={symbology}>
                  <Barcode text={code} symbology={symbology} />
                  <div>
                    <strong>{code}</strong>
                    <small class="clip">{name}</small>
                  </div>
                </li>
              ))}
            </ul>
          </>
        )}
      </Loaded>
    </Page>
  );
}

async function readLabels(isItems: boolean, prefix: string): Promise<RowPage<Label>> {
  const filter = prefix ? { startsWith: prefix } : undefined;
  if (!isItems) {
    const args = { where: { code: filter }, orderBy: ascending('code'), first: MAX_LABELS };
    return await readPage(list('locations', args, { code: true, name: true }));
  }
  const args = { where: { sku: filter }, orderBy: ascending('sku'), first: MAX_LABELS };
  const page = await readPage(list('items', args, { sku: true, name: true }));
  return { ...page, rows: page.rows.map(({ sku, name }) => ({ code: sku, name })) };
}
