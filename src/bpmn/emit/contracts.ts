// What the generated code asks of the hand-written code: activities and screens.
import { remembered } from '../collections.js';
import type { FlowNode } from '../model.js';
import { camelCase, capitalized, Names } from './names.js';

export interface ActivityContract {
  name: string;
  /** The type of its result. */
  returns: string;
  notes: Set<string>;
  label: string;
}

export interface ScreenContract {
  name: string;
  node: FlowNode;
  /** The gateway that the person decides. */
  choice?: { field: string; title: string; labels: string[] };
  /** The variables that the conditions right after it read. */
  suggested: Set<string>;
}

export class Contracts {
  readonly activities = new Map<unknown, ActivityContract>();
  readonly screens = new Map<FlowNode, ScreenContract>();
  private readonly activityNames = new Names();
  private readonly screenNames = new Names();

  /** Tasks with the same label are the same activity. */
  task(node: FlowNode): ActivityContract {
    const label = node.label || (node.event.kind === 'message' ? `Send ${node.event.name}` : node.id);
    const contract = this.activity(label.toLowerCase(), camelCase(label), label, 'Promise<Partial<Data> | void>');
    const codes = node.boundaries.flatMap(({ event }) => (event.kind === 'error' && event.code) || []);
    contract.notes.add(node.documentation);
    for (const code of codes) contract.notes.add(`The diagram handles an ApplicationFailure of the type "${code}".`);
    return contract;
  }

  activity(key: unknown, name: string, label: string, returns: string): ActivityContract {
    return remembered(this.activities, key, () => ({
      name: this.activityNames.claim(name, 'task'),
      label,
      returns,
      notes: new Set(),
    }));
  }

  screen(node: FlowNode): ScreenContract {
    return remembered(this.screens, node, () => ({
      name: this.screenNames.claim(capitalized(camelCase(node.label, node.id)), 'Screen'),
      node,
      suggested: new Set(),
    }));
  }
}

/** A label as a sentence. */
export function sentence(label: string): string {
  return label === '' || /[.?!:。？]$/.test(label) ? label : `${label}.`;
}
