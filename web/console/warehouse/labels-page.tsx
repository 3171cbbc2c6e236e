import { Printer, Tag } from 'lucide-preact';
import type { VNode } from 'preact';
import { Empty, Notice } from '../../shared/parts.js';
import { listed, readPage } from '../graphql.js';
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

interface Label {
  code: string;
  name: string | null;
}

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

function readLabels(isItems: boolean, prefix: string): Promise<RowPage<Label>> {
  const [field, type, code] = isItems ? ['items', 'Item', 'sku'] : ['locations', 'Location', 'code'];
  const args = listed(type, { where: prefix ? { [code]: { startsWith: prefix } } : undefined, order: code });
  return readPage(field, { ...args, first: ['Int', MAX_LABELS] }, `code: ${code} name`);
}
