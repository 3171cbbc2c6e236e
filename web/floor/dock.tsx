import { CloudUpload } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { Notice } from '../shared/parts.js';
import { useStore } from '../shared/store.js';
import { discardUnsent, isDelayed, sendUnsent } from './answers.js';
import { say } from './language.js';
import { message, myUnsent, unsent } from './state.js';
import { isActing } from './work.js';

/** The bottom of the screen, always in view and in reach: what just happened, and what can be pressed. */
export function Dock({ children }: { children?: ComponentChildren }): VNode {
  const shown = useStore(message);
  const isBusy = useStore(isActing);
  const isLate = useStore(isDelayed);
  useStore(unsent);
  return (
    <div class="dock stack tight">
      {shown && (
        <Notice tone={shown.tone} title={shown.title}>
          {shown.text}
        </Notice>
      )}
      {myUnsent() && isLate ? (
        <>
          <div class="notice tone-warn" role="status">
            <CloudUpload />
            <div>
              <strong>{say('Saved on this device')}</strong>
              <p>{say('Your answer is sent as soon as the server can be reached.')}</p>
            </div>
          </div>
          <div class="pair">
            <button class="button" disabled={isBusy} onClick={discardUnsent}>
              {say('Discard')}
            </button>
            <button class="button" disabled={isBusy} onClick={() => void sendUnsent()}>
              {say('Send now')}
            </button>
          </div>
        </>
      ) : (
        <div class="dock-buttons" inert={isBusy}>
          {children}
        </div>
      )}
    </div>
  );
}
