import type { Bounds, Drawing, Point } from '../model.js';
import type { References } from './references.js';
import { attribute, child, children, type XmlElement } from './xml.js';

export function readDrawing(root: XmlElement, references: References): Drawing {
  const drawing: Drawing = { shapes: new Map(), edges: new Map(), bands: new Map() };
  for (const [sheet, diagram] of children(root, 'di:BPMNDiagram').entries()) {
    for (const part of child(diagram, 'di:BPMNPlane')?.children ?? []) {
      const id = references.id(attribute(part, 'bpmnElement'));
      const bounds = boundsOf(part);
      const labelBounds = boundsOf(child(part, 'di:BPMNLabel'));
      const points = children(part, 'di:waypoint').map((point) => numbers(point, 'x', 'y') as Point);
      if (bounds && !drawing.shapes.has(id)) drawing.shapes.set(id, { sheet, bounds, labelBounds });
      if (points.length > 1 && !drawing.edges.has(id)) drawing.edges.set(id, { points, labelBounds });
    }
  }
  return drawing;
}

function boundsOf(element: XmlElement | undefined): Bounds | undefined {
  const bounds = numbers(child(element, 'di:Bounds'), 'x', 'y', 'width', 'height') as Bounds;
  return bounds[2] > 0 && bounds[3] > 0 ? bounds : undefined;
}

function numbers(element: XmlElement | undefined, ...names: string[]): number[] {
  return names
    .map((name) => Math.round(Number.parseFloat(attribute(element, name) ?? '')))
    .map((value) => (Math.abs(value) < 1e7 ? value : 0));
}
