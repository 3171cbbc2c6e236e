import { Waypoints } from 'lucide-preact';
import type { VNode } from 'preact';
import { Empty, Notice } from '../../shared/parts.js';
import { get } from '../api.js';
import { href, runHref, useParameters } from '../router.js';
import { formatCount, plural } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { Drawing, labelOf } from './drawing.js';

export function ProcessesPage(): VNode {
  const { type } = useParameters();
  return type ? <Process type={type} /> : <Processes />;
}

function Processes(): VNode {
  const processes = useLoad(() => get('processes', {}), [], LIVE_MS);
  return (
    <Page title="Processes" about="The workflows that were compiled from BPMN diagrams, and have recent runs.">
      <Loaded from={processes}>
        {(rows) => (
          <Card>
            <Table
              rows={rows}
              rowKey={({ type }) => type}
              columns={[
                { title: 'Process', cell: ({ type, label }) => <a href={href('processes', { type })}>{label}</a> },
                { title: 'Workflow', cell: ({ type }) => <a href={href('workflows', { type })}>{type}</a> },
                { title: 'Running', kind: 'number', cell: ({ running }) => formatCount(running) },
              ]}
              empty={
                <Empty icon={Waypoints} title="No processes yet">
                  Compile a diagram with <code>waybill bpmn compile</code>, and it appears here with its first run.
                </Empty>
              }
            />
          </Card>
        )}
      </Loaded>
    </Page>
  );
}

function Process({ type }: { type: string }): VNode {
  const process = useLoad(() => get('process', { type }), [type], LIVE_MS);
  return (
    <Page title={process.data?.diagram.label ?? type} back={{ path: 'processes', title: 'Processes' }}>
      <Loaded from={process}>
        {({ diagram, running, counted, waiting }) => (
          <>
            {counted < running && (
              <Notice tone="warn">
                The numbers are those of {formatCount(counted)} of the {plural(running, 'open run')}.
              </Notice>
            )}
            <Card title={plural(running, 'open run')} actions={<a href={href('workflows', { type })}>List the runs</a>}>
              <Drawing diagram={diagram} counts={new Map(waiting.map(({ id, runs }) => [id, runs]))} />
            </Card>
            {waiting.length > 0 && (
              <Card title="Where runs wait">
                <Table
                  rows={waiting}
                  rowKey={({ id }) => id}
                  columns={[
                    { title: 'Element', cell: ({ id }) => labelOf(diagram, id) },
                    { title: 'Runs', kind: 'number', cell: ({ runs }) => formatCount(runs) },
                    {
                      title: 'Among them',
                      cell: ({ examples }) => (
                        <div class="row">
                          {examples.map((run) => (
                            <a key={run.runId} href={`${runHref(run)}&tab=Diagram`}>
                              {run.workflowId}
                            </a>
                          ))}
                        </div>
                      ),
                    },
                  ]}
                />
              </Card>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
