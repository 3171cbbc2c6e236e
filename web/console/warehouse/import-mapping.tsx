import { Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { toWords } from '../../shared/words.js';
import { QuickAction } from '../ui/actions.js';
import { useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { deleteMapping, type ImportOptions, type ImportReport, listMappings } from './files.js';

interface Props {
  table: string;
  report: ImportReport;
  options: ImportOptions;
  onChange: (options: ImportOptions) => void;
  /** The name under which the import will save these options. */
  saveAs: string;
  onSaveAs: (name: string) => void;
}

/** Lets a person say which heading holds each field, give a field one value for all rows, and keep that for next time. */
export function ImportMapping({ table, report, options, onChange, saveAs, onSaveAs }: Props): VNode {
  const saved = useLoad(() => listMappings(table), [table]).data ?? [];
  const chosen = saved.find(({ name }) => name === saveAs.trim());
  const { column = {}, set = {} } = options;

  const setValue = (field: string, value: string): void => {
    const others = Object.entries(set).filter(([name]) => name !== field);
    onChange({ ...options, set: Object.fromEntries(value ? [...others, [field, value]] : others) });
  };
  const applySaved = (name: string): void => {
    onSaveAs(name);
    onChange(saved.find((mapping) => mapping.name === name)?.options ?? {});
  };
  return (
    <div class="read-as">
      <Table
        rows={report.fields.map((field) => ({ field }))}
        columns={[
          { title: 'Field', cell: ({ field }) => toWords(field) },
          {
            title: 'Heading in the file',
            cell: ({ field }) => (
              <select
                aria-label={`Heading of ${field}`}
                value={column[field] ?? report.mapping[field] ?? ''}
                onChange={(event) =>
                  onChange({ ...options, column: { ...column, [field]: event.currentTarget.value } })
                }
              >
                <option value="">None</option>
                {report.headings.map((heading) => (
                  <option key={heading} value={heading}>
                    {heading}
                  </option>
                ))}
              </select>
            ),
          },
          {
            title: 'Value where a row has none',
            cell: ({ field }) => (
              <input
                key={set[field]}
                aria-label={`Value of ${field}`}
                defaultValue={set[field] ?? ''}
                onChange={(event) => setValue(field, event.currentTarget.value.trim())}
              />
            ),
          },
        ]}
      />
      <div class="toolbar alone">
        {saved.length > 0 && (
          <label class="field">
            <span>Use a saved mapping</span>
            <select value={chosen?.name ?? ''} onChange={(event) => applySaved(event.currentTarget.value)}>
              <option value="">None</option>
              {saved.map(({ name }) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        )}
        <label class="field">
          <span>With the import, save this mapping as</span>
          <input maxLength={100} value={saveAs} onInput={(event) => onSaveAs(event.currentTarget.value)} />
        </label>
        {chosen && (
          <QuickAction
            label="Delete the saved mapping"
            icon={Trash2}
            act={() => deleteMapping(table, chosen.name).finally(() => onSaveAs(''))}
          />
        )}
      </div>
    </div>
  );
}
