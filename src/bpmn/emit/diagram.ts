// generated/diagram.ts: what the console needs to draw a process.
import { remembered } from '../collections.js';
import {
  allNodes,
  type Drawing,
  type FlowNode,
  isGateway,
  nextNodes,
  entryNodes,
  type Point,
  type Process,
} from '../model.js';
import { reversePostorder } from '../structure/dominators.js';
import { type Code, fileText, flat, GENERATED_HEADER, list, quote, record } from './text.js';

const COLUMN_WIDTH = 170;
const ROW_HEIGHT = 130;

function numbers(values: number[] | undefined): Code | undefined {
  return values && list(values.map(String));
}

function optionalText(text: string | undefined): string | undefined {
  return text ? quote(text) : undefined;
}

/** For a file that has no drawing: a column for each step from the start, and subprocesses collapsed. */
function arrange(process: Process): Drawing {
  const drawing: Drawing = { shapes: new Map(), edges: new Map(), bands: new Map() };
  const starts = [...entryNodes(process), ...process.nodes.filter((node) => node.isEventSubProcess)];
  const columns = new Map<FlowNode, number>();
  const rowCounts = new Map<number, number>();
  const centres = new Map<FlowNode, Point>();
  const halfSize = (node: FlowNode): Point =>
    isGateway(node) ? [25, 25] : node.tag.endsWith('Event') ? [18, 18] : [50, 40];

  for (const node of reversePostorder(starts, (from) => (from.handler ? [from.handler] : nextNodes(from)))) {
    const column = Math.max(-1, ...node.incoming.map(({ source }) => columns.get(source.host ?? source) ?? -1)) + 1;
    let centre: Point;
    if (node.host) {
      const [x, y] = centres.get(node.host)!;
      centre = [x + 32 - 38 * node.host.boundaries.indexOf(node), y + 40];
    } else {
      const row = remembered(rowCounts, column, () => 0);
      rowCounts.set(column, row + 1);
      centre = [column * COLUMN_WIDTH, row * ROW_HEIGHT];
    }
    const [halfWidth, halfHeight] = halfSize(node);
    columns.set(node, column);
    centres.set(node, centre);
    const bounds = [centre[0] - halfWidth, centre[1] - halfHeight, halfWidth * 2, halfHeight * 2] as const;
    drawing.shapes.set(node.id, { sheet: 0, bounds: [...bounds] });
  }
  for (const { id, source, target } of process.nodes.flatMap(({ outgoing }) => outgoing)) {
    const [[fromX, fromY], [toX, toY]] = [centres.get(source)!, centres.get(target)!];
    const [left, right] = [fromX + halfSize(source)[0], toX - halfSize(target)[0]];
    const isNear = toX > fromX && toX - fromX <= COLUMN_WIDTH * 1.3;
    // A longer flow runs between the rows, where it crosses no shape.
    const lane = Math.max(fromY, toY) + (toX > fromX ? 58 : 70);
    const bends: Point[] = isNear
      ? [
          [right - 25, fromY],
          [right - 25, toY],
        ]
      : [
          [left + 15, fromY],
          [left + 15, lane],
          [right - 25, lane],
          [right - 25, toY],
        ];
    drawing.edges.set(id, { points: [[left, fromY], ...bends, [right, toY]] });
  }
  return drawing;
}

function diagramLines(name: string, process: Process, workflow: string, given: Drawing): string[] {
  const drawing = process.nodes.every(({ id }) => given.shapes.has(id)) ? given : arrange(process);
  const nodes = allNodes(process);
  const parents = new Map(nodes.flatMap((parent) => parent.scope?.nodes.map((node) => [node, parent] as const) ?? []));
  const firstSheet = drawing.shapes.get(process.nodes[0]!.id)?.sheet;
  const place = (id: string) => {
    const { sheet, bounds, labelBounds } = drawing.shapes.get(id) ?? {};
    const isElsewhere = sheet !== undefined && sheet !== firstSheet;
    return { sheet: isElsewhere && String(sheet + 1), bounds: numbers(bounds), labelBounds: numbers(labelBounds) };
  };

  const bands = (drawing.bands.get(process.id) ?? []).map(({ id, tag, label }) =>
    record({ id: quote(id), type: quote(tag), label: optionalText(label), ...place(id) }),
  );
  const shapes = nodes.map((node) => {
    const { loop } = node;
    return record({
      id: quote(node.id),
      type: quote(node.tag),
      label: optionalText(node.label),
      event: node.event.kind !== 'none' && quote(node.event.kind),
      parent: optionalText(parents.get(node)?.id),
      host: optionalText(node.host?.id),
      interrupting: !node.interrupting && 'false',
      isEventSubProcess: node.isEventSubProcess && 'true',
      loop: loop && quote(loop.kind === 'standard' ? 'standard' : loop.concurrency > 1 ? 'parallel' : 'sequential'),
      ...place(node.id),
    });
  });
  const flows = nodes
    .flatMap(({ outgoing }) => outgoing)
    .map(({ id, source, target, label, condition, tag }) => {
      const { points, labelBounds } = (tag !== 'link' && drawing.edges.get(id)) || {};
      const isOptional = condition !== undefined || source.outgoing.some(({ isDefault }) => isDefault);
      return record({
        id: quote(id),
        from: quote(source.id),
        to: quote(target.id),
        label: optionalText(label),
        optional: isOptional && !isGateway(source) && 'true',
        points: numbers(points?.flat()),
        labelBounds: numbers(label ? labelBounds : undefined),
      });
    });
  // One line for each element, so that moving a shape changes one line.
  const rows = (items: Code[]): string[] => items.map((item) => `    ${flat(item)},`);
  return [
    `export const ${name}: Diagram = {`,
    `  id: ${quote(process.id)},`,
    `  label: ${quote(process.label || workflow)},`,
    '  shapes: [',
    ...rows([...bands, ...shapes]),
    '  ],',
    '  flows: [',
    ...rows(flows),
    '  ],',
    '};',
  ];
}

export function diagramText(names: Map<Process, string>, workflows: Map<Process, string>, drawing: Drawing): string {
  return fileText(
    [GENERATED_HEADER, "import type { Diagram } from 'waybill/bpmn/runtime';"],
    ...[...names].map(([process, name]) => diagramLines(name, process, workflows.get(process)!, drawing)),
  );
}
