import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import icon from './icon.svg';
import type { Tone } from './theme.js';

interface Parent {
  children?: ComponentChildren;
}

export function Logo(): VNode {
  return (
    <span class="logo">
      <img src={icon} alt="" width={28} height={28} />
      Waybill
    </span>
  );
}

export function Badge({ tone, children }: Parent & { tone: Tone }): VNode {
  return <span class={`badge tone-${tone}`}>{children}</span>;
}

const NOTICE_ICONS = { neutral: Info, info: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

export function Notice({ tone, title, children }: Parent & { tone: Tone; title?: string }): VNode {
  const Icon = NOTICE_ICONS[tone];
  return (
    <div class={`notice tone-${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon />
      <div class="grow">
        {title && <strong>{title}</strong>}
        <div>{children}</div>
      </div>
    </div>
  );
}

export function Empty(props: Parent & { icon: LucideIcon; title: string; tone?: Tone }): VNode {
  return (
    <div class={`empty tone-${props.tone ?? 'neutral'}`}>
      <props.icon />
      <strong>{props.title}</strong>
      {props.children && <p>{props.children}</p>}
    </div>
  );
}

export function Skeleton({ label = 'Loading' }: { label?: string }): VNode {
  return (
    <div class="skeleton" role="status" aria-label={label}>
      <i />
      <i />
      <i />
    </div>
  );
}

export function Field({ label, hint, children }: Parent & { label: string; hint?: string | undefined }): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

/** Open for as long as it is rendered. */
export function Modal(props: Parent & { label: string; class?: string; onClose: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    return () => queueMicrotask(() => opener?.focus());
  }, []);
  return (
    <dialog ref={dialog} class={props.class} aria-label={props.label} onClose={props.onClose}>
      {props.children}
    </dialog>
  );
}
