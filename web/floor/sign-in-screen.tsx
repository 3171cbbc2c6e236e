import { IdCard } from 'lucide-preact';
import type { VNode } from 'preact';
import { Notice } from '../shared/parts.js';
import { settings } from '../shared/settings.js';
import { useStore } from '../shared/store.js';
import { signInError } from '../shared/token.js';
import { Dock } from './dock.js';
import { say } from './language.js';
import { OtherWaysToScan } from './scanning/other-ways.js';
import { useScanner } from './scanning/use-scanner.js';
import { device, signIn } from './session.js';

export function SignInScreen(): VNode {
  const registered = useStore(device);
  const providerError = useStore(signInError);
  const onScan = (code: string): void => void signIn(code);
  useScanner({ onScan });
  return (
    <>
      <div class="content centred welcome">
        <IdCard />
        <h1>{say(registered ? 'Scan your badge' : 'Sign in')}</h1>
        <p class="muted">
          {registered
            ? say('This device is registered as {name}.', registered)
            : say('Scan your sign-in code, or open your link.')}
        </p>
      </div>
      <Dock>
        {providerError && <Notice tone="bad">{providerError}</Notice>}
        <OtherWaysToScan onScan={onScan} />
        {settings.signInUrl && (
          <a class="button primary" href={`${settings.signInUrl}?app=floor`}>
            {say('Sign in with your organisation')}
          </a>
        )}
      </Dock>
    </>
  );
}
