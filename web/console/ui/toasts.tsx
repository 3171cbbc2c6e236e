import type { VNode } from 'preact';
import { Notice } from '../../shared/parts.js';
import { Store, useStore } from '../../shared/store.js';
import type { Tone } from '../../shared/theme.js';

const SHOWN_MS = 6000;

const toasts = new Store<{ tone: Tone; text: string }[]>([]);

export function toast(tone: Tone, text: string): void {
  toasts.set([...toasts.value, { tone, text }]);
  setTimeout(() => toasts.set(toasts.value.slice(1)), SHOWN_MS);
}

export function Toasts(): VNode {
  return (
    <div class="toasts screen-only" aria-live="polite">
      {useStore(toasts).map(({ tone, text }, index) => (
        <Notice key={index} tone={tone}>
          {text}
        </Notice>
      ))}
    </div>
  );
}
