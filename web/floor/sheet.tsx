import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { Modal } from '../shared/parts.js';
import { say } from './language.js';

/** A dialog that rises from the bottom, where the thumb is. */
export function Sheet(props: { title: string; onClose: () => void; children: ComponentChildren }): VNode {
  return (
    <Modal label={props.title} class="sheet" onClose={props.onClose}>
      <div class="stack">
        <div class="row">
          <h2 class="grow">{props.title}</h2>
          <button type="button" class="round" aria-label={say('Close')} onClick={props.onClose}>
            <X />
          </button>
        </div>
        {props.children}
      </div>
    </Modal>
  );
}
