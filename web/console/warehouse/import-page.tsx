import { Download, FileUp } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Notice } from '../../shared/parts.js';
import { messageOf, randomId } from '../../shared/request.js';
import { toWords } from '../../shared/words.js';
import { useSession } from '../api.js';
import { useParameters } from '../router.js';
import { QuickAction } from '../ui/actions.js';
import { Chips } from '../ui/filters.js';
import { formatBytes, formatCount, plural } from '../ui/format.js';
import { Card, Facts, Page } from '../ui/layout.js';
import { Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { exportFile, importFile, type ImportOptions, type ImportProblem, type ImportReport } from './files.js';
import { ImportMapping } from './import-mapping.js';
import './warehouse.css';

/** The server's own limit, checked here so that a larger file is refused before it is sent. */
const MAX_BYTES = 32 * 1024 * 1024;
const COLUMNS: Record<string, string> = {
  items: 'sku, name, unit, barcode',
  locations: 'code, parent',
  stock: 'sku, location, quantity, lot, expires_on',
  orders: 'reference, sku, quantity',
  deliveries: 'reference, sku, quantity, supplier, expected_on',
  customers: 'code, name, email, phone, address',
  suppliers: 'code, name, email, phone, address',
  'refill-rules': 'sku, location, minimum, maximum',
  sites: 'code, name',
  'data-types': 'name, entity, schema',
};

/** The bytes are read once, so that what is imported is what was previewed even if the file changes. */
interface Upload {
  id: string;
  name: string;
  bytes: ArrayBuffer;
}

export function ImportPage(): VNode {
  const named = useParameters().table ?? '';
  const table = Object.hasOwn(COLUMNS, named) ? named : 'items';
  const [upload, setUpload] = useState<Upload>();
  const [error, setError] = useState<string>();
  useEffect(() => setUpload(undefined), [table]);

  const choose = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    setUpload(undefined);
    setError(undefined);
    try {
      if (file.size > MAX_BYTES) throw new Error(`${file.name} has ${formatBytes(file.size)}; the limit is 32 MiB.`);
      setUpload({ id: randomId(), name: file.name, bytes: await file.arrayBuffer() });
    } catch (caught) {
      setError(messageOf(caught));
    }
    // So that the same file, once mended, can be chosen again.
    input.value = '';
  };
  const choices = Object.keys(COLUMNS).map((name) => ({
    value: name === 'items' ? '' : name,
    label: toWords(name.replace('-', '_')),
  }));
  return (
    <Page title="Import and export" about="CSV and Excel files. An import is previewed first, and is all or nothing.">
      <Card>
        <div class="toolbar">
          <Chips name="table" label="What" choices={choices} />
          <span class="grow" />
          <QuickAction label="Export CSV" icon={Download} onlyReads act={() => exportFile(table, 'csv')} />
          <QuickAction label="Export Excel" icon={Download} onlyReads act={() => exportFile(table, 'xlsx')} />
        </div>
        {useSession().canWrite && (
          <label class="drop-zone">
            <FileUp />
            <strong>Choose a file of {table.replace('-', ' ')}, or drop it here</strong>
            <span class="muted">
              Columns: <code>{COLUMNS[table]}</code>
            </span>
            <input type="file" accept=".csv,.tsv,.txt,.xlsx" onChange={(event) => void choose(event.currentTarget)} />
          </label>
        )}
      </Card>
      {error && <Notice tone="bad">{error}</Notice>}
      {upload && <Preview key={upload.id} table={table} upload={upload} />}
    </Page>
  );
}

function Preview({ table, upload }: { table: string; upload: Upload }): VNode {
  const [options, setOptions] = useState<ImportOptions>({});
  const [saveAs, setSaveAs] = useState('');
  // While the next preview loads, the form for the mapping stays, and keeps its focus.
  const lastPreview = useRef<ImportReport>();
  const [outcome, setOutcome] = useState<{ isBusy?: boolean; report?: ImportReport; error?: string }>({});
  const dryRun = useLoad(() => importFile(table, upload.bytes, { ...options, dryRun: 'true' }), [options]);

  const load = (): void => {
    setOutcome({ isBusy: true });
    importFile(table, upload.bytes, { ...options, saveMapping: saveAs.trim() || undefined }, upload.id).then(
      (report) => setOutcome({ report }),
      (error: unknown) => setOutcome({ error: messageOf(error) }),
    );
  };
  const change = (changed: ImportOptions): void => {
    setOutcome({});
    setOptions(changed);
  };
  const settle = ({ column, option }: ImportProblem, choice: string): void =>
    change({
      ...options,
      [option!.name]: column && option!.name === 'column' ? { ...options.column, [column]: choice } : choice,
    });
  lastPreview.current = dryRun.data ?? lastPreview.current;
  const report = outcome.report ?? dryRun.data;
  const importButton = report?.ok && !outcome.report && (
    <button class="button primary" disabled={outcome.isBusy} onClick={load}>
      {outcome.isBusy ? 'Importing…' : `Import ${plural(report.rows, 'row')}`}
    </button>
  );
  return (
    <Card title={upload.name} actions={importButton}>
      {outcome.error && <Notice tone="bad">{outcome.error}</Notice>}
      <Loaded from={{ data: report, error: dryRun.error }}>
        {(shown) => <Report report={shown} isDone={Boolean(outcome.report)} onSettle={settle} />}
      </Loaded>
      {!outcome.report?.ok && lastPreview.current && lastPreview.current.headings.length > 0 && (
        <ImportMapping
          table={table}
          report={lastPreview.current}
          options={options}
          onChange={change}
          saveAs={saveAs}
          onSaveAs={setSaveAs}
        />
      )}
    </Card>
  );
}

function Report(props: {
  report: ImportReport;
  isDone: boolean;
  onSettle: (problem: ImportProblem, choice: string) => void;
}): VNode {
  const { report } = props;
  const counts = `${formatCount(report.created)} new, ${formatCount(report.updated)} changed, ${formatCount(report.unchanged)} unchanged.`;
  const title = report.ok
    ? props.isDone
      ? 'Imported'
      : 'Ready to import'
    : `${plural(report.errorCount, 'problem')}: nothing is imported`;
  return (
    <>
      <Notice tone={report.ok ? (props.isDone ? 'good' : 'info') : 'bad'} title={title}>
        {report.ok && <p>{counts}</p>}
        {report.notes.map((note) => (
          <p key={note}>{note}</p>
        ))}
      </Notice>
      {!report.ok && (
        <Table
          rows={report.errors}
          columns={[
            { title: 'Row', cell: ({ row }) => row },
            { title: 'Column', cell: ({ column }) => column },
            { title: 'Problem', cell: ({ message }) => message },
            {
              title: 'Ways to settle it',
              kind: 'actions',
              // A field that lacks a heading gets it in the form below.
              cell: (problem) =>
                (problem.column || problem.option?.name !== 'column') &&
                problem.option?.choices.map((choice) => (
                  <button key={choice} class="button" onClick={() => props.onSettle(problem, choice)}>
                    {toWords(problem.option!.name)}: {choice}
                  </button>
                )),
            },
          ]}
        />
      )}
      {report.ok && (
        <Table
          rows={report.preview}
          columns={[
            { title: 'Row', cell: ({ row }) => <span class="muted">{row}</span> },
            ...report.columns.map((name) => ({
              title: toWords(name),
              cell: ({ values }: ImportReport['preview'][number]) => values[name],
            })),
          ]}
        />
      )}
      {report.reading && (
        <div class="read-as">
          <Facts
            facts={{
              Rows: formatCount(report.rows),
              ...Object.fromEntries(Object.entries(report.reading).map(([name, value]) => [toWords(name), value])),
            }}
          />
        </div>
      )}
    </>
  );
}
