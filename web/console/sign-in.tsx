import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field, Logo, Notice } from '../shared/parts.js';
import { settings } from '../shared/settings.js';
import { useStore } from '../shared/store.js';
import { isTokenShaped, signInError, token, tokenIn } from '../shared/token.js';

export function SignIn({ refusal }: { refusal: string | undefined }): VNode {
  const [text, setText] = useState('');
  const providerError = useStore(signInError);
  const problem = refusal ?? providerError;
  const typed = tokenIn(text);
  const submit = (event: Event): void => {
    event.preventDefault();
    token.set(typed);
  };
  return (
    <main class="entrance">
      <form class="card stack" onSubmit={submit}>
        <Logo />
        <div class="stack tight">
          <h1>Sign in to the console</h1>
          <p class="muted">Open the link that Waybill printed at its first start, or paste a token.</p>
        </div>
        {problem && <Notice tone="bad">{problem}</Notice>}
        <Field label="Token or sign-in link">
          <input
            type="password"
            autocomplete="off"
            autofocus
            value={text}
            onInput={(event) => setText(event.currentTarget.value)}
          />
        </Field>
        <button class="button primary" disabled={!isTokenShaped(typed)}>
          Sign in
        </button>
        {settings.signInUrl && (
          <a class="button" href={`${settings.signInUrl}?app=console`}>
            Sign in with your organisation
          </a>
        )}
      </form>
    </main>
  );
}
