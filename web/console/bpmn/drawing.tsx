import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Bounds, Connection, Diagram, Shape } from '../../../src/sdk/workflow/bpmn/protocol.js';
import { centreOf, Figure, isBand, Label } from './shapes.js';
import './drawing.css';

const MARGIN = 24;

interface Marks {
  taken?: Set<string>;
  /** The number to show at each element that is open. */
  counts: Map<string, number>;
  /** A single token needs no number. */
  hideOnes?: boolean;
}

export function labelOf({ shapes }: Diagram, id: string): string {
  return shapes.find((shape) => shape.id === id)?.label ?? id;
}

/** A diagram, and below it the inside of each collapsed subprocess that was drawn. */
export function Drawing({
  diagram,
  children,
  ...marks
}: Marks & { diagram: Diagram; children?: ComponentChildren }): VNode {
  const [isFullSize, setFullSize] = useState(false);
  const drawn = diagram.shapes.filter(({ bounds }) => bounds);
  return (
    <div class="card-body stack">
      <div class="row">
        {children}
        <button type="button" class="button" onClick={() => setFullSize(!isFullSize)}>
          {isFullSize ? 'Fit to the page' : 'Show at full size'}
        </button>
      </div>
      {[...new Set(drawn.map(({ sheet }) => sheet))].map((sheet) => {
        const shapes = drawn.filter((shape) => shape.sheet === sheet);
        const ids = new Set(shapes.map(({ id }) => id));
        const title = labelOf(
          diagram,
          shapes.find(({ parent }) => parent && !ids.has(parent))?.parent ?? diagram.label,
        );
        const flows = diagram.flows.filter(({ from, to }) => ids.has(from) && ids.has(to));
        return (
          <div key={sheet ?? 0} class={`drawing${isFullSize ? ' full-size' : ''}`} tabIndex={0}>
            {sheet !== undefined && <h3>{title}</h3>}
            <Sheet title={title} shapes={shapes} flows={flows} {...marks} />
          </div>
        );
      })}
    </div>
  );
}

function extent(shapes: Shape[], flows: Connection[]): Bounds {
  const boxes = [...shapes, ...flows].flatMap(({ labelBounds }) => (labelBounds ? [labelBounds] : []));
  for (const shape of shapes) {
    const [x, y, width, height] = shape.bounds!;
    // The label of an event or gateway can be below it, and wider.
    boxes.push(isBand(shape) ? shape.bounds! : [x - 20, y, width + 40, height + 24]);
  }
  const coordinates = (axis: number): number[] => [
    ...boxes.flatMap((box) => [box[axis]!, box[axis]! + box[axis + 2]!]),
    ...flows.flatMap(({ points = [] }) => points.filter((_, index) => index % 2 === axis)),
  ];
  const [xs, ys] = [coordinates(0), coordinates(1)];
  const [left, top] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  return [left, top, Math.max(...xs) + MARGIN - left, Math.max(...ys) + MARGIN - top];
}

function Sheet(props: Marks & { title: string; shapes: Shape[]; flows: Connection[] }): VNode {
  const { title, shapes, flows, taken, counts, hideOnes } = props;
  const box = extent(shapes, flows);
  const parents = new Set(shapes.map(({ parent }) => parent));
  const stateOf = (id: string): string => (counts.has(id) ? 'open' : taken?.has(id) ? 'taken' : '');
  const isBackdrop = (shape: Shape): boolean => isBand(shape) || parents.has(shape.id);
  const figure = (shape: Shape): VNode => (
    <g key={shape.id} class={stateOf(shape.id)} data-element={shape.id}>
      <title>{shape.label ?? shape.id}</title>
      <Figure shape={shape} bounds={shape.bounds!} isExpanded={parents.has(shape.id)} />
    </g>
  );
  return (
    <svg role="img" aria-label={`Diagram of ${title}`} viewBox={box.join(' ')} width={box[2]} height={box[3]}>
      {shapes.filter(isBackdrop).map(figure)}
      {/* Flows share stretches, so those that were taken are drawn last. */}
      {['', 'taken'].flatMap((state) =>
        flows
          .filter(({ id }) => stateOf(id) === state)
          .map((flow) => <Arrow key={flow.id} flow={flow} state={state} />),
      )}
      {shapes.filter((shape) => !isBackdrop(shape) && !shape.host).map(figure)}
      {shapes.filter(({ host }) => host).map(figure)}
      {shapes.map(({ id, bounds }) => {
        const count = counts.get(id) ?? 0;
        const width = 14 + 8 * String(count).length;
        return (
          count > (hideOnes ? 1 : 0) && (
            <g key={id} class="count" data-count={id} transform={`translate(${bounds![0] + bounds![2]} ${bounds![1]})`}>
              <rect x={-width / 2} y={-11} width={width} height={22} rx={11} />
              <text>{count}</text>
            </g>
          )
        );
      })}
    </svg>
  );
}

function Arrow({ flow, state }: { flow: Connection; state: string }): VNode | null {
  const { id, points, label, labelBounds } = flow;
  if (!points) return null;
  const [fromX = 0, fromY = 0, toX = 0, toY = 0] = points.slice(-4);
  const degrees = (Math.atan2(toY - fromY, toX - fromX) * 180) / Math.PI;
  const place = labelBounds ? centreOf(labelBounds) : { x: (fromX + toX) / 2, y: (fromY + toY) / 2 - 10 };
  return (
    <g class={state} data-element={id}>
      <polyline class="mark" points={points.join(' ')} />
      <path class="solid" transform={`translate(${toX} ${toY}) rotate(${degrees})`} d="M0 0 -10 -4.5V4.5Z" />
      {label && <Label text={label} {...place} />}
    </g>
  );
}
