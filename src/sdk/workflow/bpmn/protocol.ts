// What a compiled workflow tells the console. It imports nothing, so that a server and a browser can share it.

export type Bounds = [x: number, y: number, width: number, height: number];

export interface Shape {
  id: string;
  /** The BPMN element, such as `userTask` or `lane`. */
  type: string;
  label?: string;
  /** The kind of an event, such as `timer`. */
  event?: string;
  /** The subprocess that it is in. */
  parent?: string;
  /** What a boundary event is attached to. */
  host?: string;
  interrupting?: false;
  isEventSubProcess?: true;
  loop?: 'standard' | 'sequential' | 'parallel';
  /** Left out, the first. A collapsed subprocess has its inside on a sheet of its own. */
  sheet?: number;
  bounds?: Bounds;
  labelBounds?: Bounds;
}

export interface Connection {
  id: string;
  from: string;
  to: string;
  label?: string;
  /** A token takes it only under a condition, or as the default. */
  optional?: true;
  /** x and y in turn. */
  points?: number[];
  labelBounds?: Bounds;
}

export interface Diagram {
  id: string;
  label: string;
  shapes: Shape[];
  flows: Connection[];
}

/** Counts by element id. */
export interface Progress {
  entered: [id: string, count: number][];
  completed: [id: string, count: number][];
  open: [id: string, count: number][];
}

export const DIAGRAM_QUERY = 'bpmnDiagram';
export const PROGRESS_QUERY = 'bpmnProgress';
/** The memo that marks a run of a compiled workflow. It holds the process's label. */
export const PROCESS_MEMO = 'waybill_bpmn';
