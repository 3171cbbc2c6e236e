// BPMN's notation in SVG. Labels are text nodes, so they cannot become markup.
import {
  ArrowBigRight,
  ChevronsLeft,
  ChevronUp,
  Clock,
  Cog,
  FileCode,
  Hand,
  Inbox,
  List,
  type LucideIcon,
  Mail,
  Send,
  Table,
  Triangle,
  User,
  X,
  Zap,
} from 'lucide-preact';
import type { VNode } from 'preact';
import type { Bounds, Shape } from '../../../src/sdk/workflow/bpmn/protocol.js';

const LINE_HEIGHT = 14;
const CHARACTER_WIDTH = 6.3;
const OUTER_LABEL_WIDTH = 110;

const ICONS = new Map<string | undefined, LucideIcon>(
  Object.entries({
    message: Mail,
    timer: Clock,
    signal: Triangle,
    error: Zap,
    escalation: ChevronUp,
    conditional: List,
    link: ArrowBigRight,
    compensate: ChevronsLeft,
    cancel: X,
    userTask: User,
    manualTask: Hand,
    serviceTask: Cog,
    scriptTask: FileCode,
    businessRuleTask: Table,
    sendTask: Send,
    receiveTask: Inbox,
  }),
);

const GATEWAY_MARKS: Record<string, string> = {
  exclusiveGateway: 'M-8 -8 8 8M8 -8 -8 8',
  parallelGateway: 'M-11 0H11M0 -11V11',
  inclusiveGateway: 'M-11 0a11 11 0 1 0 22 0a11 11 0 1 0 -22 0',
  eventBasedGateway: 'M0 -10 10 -3 6 9H-6L-10 -3Z',
};

const LOOP_MARKS = {
  standard: 'M-3 4A5 5 0 1 1 3 4M-3 0V4H-7',
  parallel: 'M-4 -5V5M0 -5V5M4 -5V5',
  sequential: 'M-5 -4H5M-5 0H5M-5 4H5',
};

function wrapped(text: string, width: number, maxLines: number): string[] {
  const length = Math.max(8, Math.floor(width / CHARACTER_WIDTH));
  const lines: string[] = text.match(new RegExp(`\\S.{0,${length - 1}}(?= |$)|\\S{1,${length + 2}}`, 'gu')) ?? [];
  return lines.length > maxLines ? [...lines.slice(0, maxLines - 1), `${lines[maxLines - 1]}…`] : lines;
}

/** Centred on a point. */
export function Label(props: {
  text: string | undefined;
  x: number;
  y: number;
  width?: number;
  maxLines?: number;
}): VNode {
  const { text = '', x, y, width = OUTER_LABEL_WIDTH, maxLines = 4 } = props;
  const lines = wrapped(text, width, maxLines);
  return (
    <text>
      {lines.map((line, index) => (
        <tspan key={index} x={x} y={y + (index - (lines.length - 1) / 2) * LINE_HEIGHT}>
          {`${line} `}
        </tspan>
      ))}
    </text>
  );
}

export function centreOf([x, y, width, height]: Bounds): { x: number; y: number } {
  return { x: x + width / 2, y: y + height / 2 };
}

export function isBand({ type }: Shape): boolean {
  return type === 'lane' || type === 'participant';
}

function Icon({ of, x, y }: { of: string | undefined; x: number; y: number }): VNode | null {
  const Picture = ICONS.get(of);
  return Picture ? <Picture x={x - 8} y={y - 8} size={16} /> : null;
}

export function Figure({ shape, bounds, isExpanded }: { shape: Shape; bounds: Bounds; isExpanded: boolean }): VNode {
  const { type, label, event, labelBounds, loop } = shape;
  const [left, top, width, height] = bounds;
  const { x, y } = centreOf(bounds);
  const dashed = shape.interrupting === false || shape.isEventSubProcess ? ' dashed' : '';
  const outerLabel = <Label text={label} {...(labelBounds ? centreOf(labelBounds) : { x, y: top + height + 18 })} />;

  if (isBand(shape)) {
    const isAcross = width >= height;
    return (
      <>
        <rect class="band" x={left} y={top} width={width} height={height} />
        <g transform={isAcross ? `translate(${left + 15} ${y}) rotate(-90)` : `translate(${x} ${top + 15})`}>
          <Label text={label} x={0} y={0} width={isAcross ? height : width} maxLines={2} />
        </g>
      </>
    );
  }
  if (type.endsWith('Gateway')) {
    return (
      <>
        <path class="body" d={`M${x} ${top}L${left + width} ${y}L${x} ${top + height}L${left} ${y}Z`} />
        <path class="mark thick" transform={`translate(${x} ${y}) scale(${width / 50})`} d={GATEWAY_MARKS[type]} />
        {outerLabel}
      </>
    );
  }
  if (type.endsWith('Event')) {
    return (
      <>
        <circle class={`body${type === 'endEvent' ? ' thick' : dashed}`} cx={x} cy={y} r={width / 2} />
        {type !== 'startEvent' && type !== 'endEvent' && (
          <circle class={`mark${dashed}`} cx={x} cy={y} r={width / 2 - 3} />
        )}
        {event === 'terminate' && <circle class="solid" cx={x} cy={y} r={width / 3.5} />}
        <Icon of={event} x={x} y={y} />
        {outerLabel}
      </>
    );
  }
  const bottom = `translate(${x} ${top + height - 10})`;
  const look = `body${type === 'callActivity' ? ' thick' : dashed}${isExpanded ? ' hollow' : ''}`;
  return (
    <>
      <rect class={look} x={left} y={top} width={width} height={height} rx={10} />
      <Icon of={type} x={left + 13} y={top + 13} />
      <Label
        text={label}
        x={x}
        y={isExpanded ? top + 14 : y + 3}
        width={width - 8}
        maxLines={isExpanded ? 1 : Math.max(1, Math.floor(height / 18))}
      />
      {loop && <path class="mark" transform={bottom} d={LOOP_MARKS[loop]} />}
      {!loop && !isExpanded && /^(subProcess|transaction|callActivity)$/.test(type) && (
        <path class="mark" transform={bottom} d="M-6 -6H6V6H-6ZM-3 0H3M0 -3V3" />
      )}
    </>
  );
}
