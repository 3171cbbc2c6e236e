// Which workflow each process is, and where its messages and signals go.
import { groupBy } from '../collections.js';
import { type Findings, mention } from '../findings.js';
import { allNodes, type Definitions, type FlowNode, type Process } from '../model.js';
import { eventName, isReserved, type Names, pascalCase } from './names.js';
import { type Code, isIdentifier, quote, record } from './text.js';

/** Names and ids that a tool made up say nothing about a process. */
const MADE_UP = /[\da-f]{8}|^process(_[\da-z]{1,7}|\d*)$/i;

function nameOf({ label, id, nodes }: Process, fileLabel: string): string {
  const start = nodes.find(({ kind }) => kind === 'start')?.label ?? '';
  return pascalCase(...[label, id, fileLabel].filter((text) => !MADE_UP.test(text)), `${start} process`);
}

export class Pools {
  readonly workflows = new Map<Process, string>();
  private readonly processOf = new Map<FlowNode, Process>();
  private readonly flowsFrom: Map<FlowNode, { target: FlowNode }[]>;
  private readonly listeners: Map<string | undefined, FlowNode[]>;

  constructor(
    { label: fileLabel, processes, messageFlows }: Definitions,
    names: Names,
    private readonly findings: Findings,
  ) {
    for (const process of processes) {
      const { workflow } = process;
      if (workflow !== undefined && (!isIdentifier(workflow) || isReserved(workflow) || names.has(workflow))) {
        findings.error('invalid', process, 'Its waybill:workflow must be a JavaScript name that nothing else has.');
      }
      const wanted =
        workflow && isIdentifier(workflow) ? workflow : nameOf(process, processes.length > 1 ? '' : fileLabel);
      this.workflows.set(process, names.claim(wanted, 'Process'));
      for (const node of allNodes(process)) this.processOf.set(node, process);
    }
    this.flowsFrom = groupBy(messageFlows, ({ source }) => source);
    this.listeners = groupBy(
      [...this.processOf.keys()].filter(({ kind }) => kind !== 'throw' && kind !== 'end'),
      ({ event }) => (event.kind === 'signal' ? eventName(event.name) : undefined),
    );
  }

  calledBy(node: FlowNode): string {
    const own = [...this.workflows].find(([process]) => process.id === node.called)?.[1];
    if (own) return own;
    if (node.workflow) return node.workflow;
    const workflow = pascalCase(node.called ?? '', node.label, node.id);
    const message = `It calls a process that is not in this file, so it starts the workflow ${workflow}. Set waybill:workflow for another name.`;
    this.findings.warn('assumption', node, message);
    return workflow;
  }

  /** A message flow into an ordinary task only illustrates: nothing waits there. */
  messageRecipients(node: FlowNode): Code[] {
    const targets = (this.flowsFrom.get(node) ?? []).map(({ target }) => target);
    for (const target of targets) {
      if (target.kind !== 'start' || target.event.kind === 'message') continue;
      this.findings.warn('assumption', node, `${mention(target)} is no message event, so nothing is sent to it.`);
    }
    return this.recipients(
      node,
      targets.filter(({ kind, event }) => event.kind === 'message' && ['start', 'catch', 'boundary'].includes(kind)),
    );
  }

  signalRecipients(node: FlowNode, name: string): Code[] {
    return this.recipients(node, this.listeners.get(name) ?? []);
  }

  private recipients(from: FlowNode, targets: FlowNode[]): Code[] {
    const found = new Map<string, Code>();
    for (const target of targets) {
      const process = this.processOf.get(target)!;
      if (process === this.processOf.get(from) || !('name' in target.event)) continue;
      const workflow = quote(this.workflows.get(process)!);
      const event = quote(eventName(target.event.name));
      const starts = target.kind === 'start' && process.nodes.includes(target);
      found.set(`${workflow} ${event} ${starts}`, record({ workflow, event, starts: starts && 'true' }));
    }
    return [...found.values()];
  }
}
