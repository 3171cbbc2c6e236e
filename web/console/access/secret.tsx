import { Printer } from 'lucide-preact';
import type { VNode } from 'preact';
import { Notice } from '../../shared/parts.js';
import { Barcode } from '../ui/barcode.js';
import { CopyButton } from '../ui/json.js';
import './secret.css';

const USES = {
  API: 'Send it as a bearer token, or sign in to the floor app with the link or the code.',
  BADGE: 'Print it. It signs its owner in on any registered device, and is good for nothing else.',
  DEVICE: "Scan it at the floor app's sign-in screen, or open the link on the device. Badges then work there.",
};

export type SecretKind = keyof typeof USES;

/** A new token, which the server cannot show again. */
export function Secret({ kind, owner, secret }: { kind: SecretKind; owner: string; secret: string }): VNode {
  const copyable = kind === 'BADGE' ? [secret] : [secret, `${location.origin}/floor#token=${secret}`];
  return (
    <>
      <Notice tone="warn" title="This is shown only once">
        {USES[kind]}
      </Notice>
      <div class="pass">
        <Barcode text={secret} symbology="qrcode" />
        <strong>{owner}</strong>
      </div>
      {copyable.map((text) => (
        <div key={text} class="json">
          <pre class="code secret">{text}</pre>
          <CopyButton text={text} />
        </div>
      ))}
      <button class="button" onClick={() => print()}>
        <Printer />
        Print the code
      </button>
    </>
  );
}
