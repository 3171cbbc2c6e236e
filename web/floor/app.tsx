import { ChevronLeft, Settings, Undo2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Badge, Logo } from '../shared/parts.js';
import { useStore } from '../shared/store.js';
import { token } from '../shared/token.js';
import { isDelayed } from './answers.js';
import type { Work } from './api.js';
import { lastCue } from './feedback.js';
import { HomeScreen } from './home-screen.js';
import { language, say } from './language.js';
import { SettingsSheet } from './settings-sheet.js';
import { Sheet } from './sheet.js';
import { SignInScreen } from './sign-in-screen.js';
import { connection, desk, EMPTY_DESK, isDeskOf, myUnsent, openWork, unsent } from './state.js';
import { handBack, open } from './work.js';
import { WorkScreen } from './work-screen.js';

export function App(): VNode {
  const bearer = useStore(token);
  const isMine = isDeskOf(bearer);
  const [areSettingsOpen, setSettingsOpen] = useState(false);
  useStore(desk);
  useStore(language);
  useStore(unsent);
  const waiting = isMine ? myUnsent() : undefined;
  // Until an answer is settled, its step stays on the screen whatever else is read.
  const work = waiting?.work ?? (isMine ? openWork() : undefined);
  const shown = isMine ? desk.value : EMPTY_DESK;
  return (
    <div class="app">
      <header class="bar">
        {work && (
          <button class="round" aria-label={say('Back')} disabled={Boolean(waiting)} onClick={() => open(null)}>
            <ChevronLeft />
          </button>
        )}
        <strong class="grow">{work?.title ?? shown.user?.name ?? <Logo />}</strong>
        {bearer && <ConnectionState isSending={Boolean(waiting)} />}
        {work ? (
          <HandBack work={work} isDisabled={Boolean(waiting)} />
        ) : (
          <button class="round" aria-label={say('Settings')} onClick={() => setSettingsOpen(true)}>
            <Settings />
          </button>
        )}
      </header>
      <main>
        {!bearer ? (
          <SignInScreen />
        ) : work ? (
          <WorkScreen work={work} unsettled={waiting?.answer} />
        ) : (
          <HomeScreen desk={shown} />
        )}
      </main>
      {areSettingsOpen && <SettingsSheet onClose={() => setSettingsOpen(false)} />}
      <Flash />
    </div>
  );
}

function ConnectionState({ isSending }: { isSending: boolean }): VNode {
  const state = useStore(connection);
  const isLate = useStore(isDelayed);
  const [tone, text] =
    state === 'offline'
      ? (['warn', 'Offline'] as const)
      : isSending && (!isLate || state === 'online')
        ? (['info', 'Sending'] as const)
        : state === 'online'
          ? (['good', 'Online'] as const)
          : (['neutral', 'Connecting'] as const);
  return (
    <span role="status">
      <Badge tone={tone}>{say(text)}</Badge>
    </span>
  );
}

function HandBack({ work, isDisabled }: { work: Work; isDisabled: boolean }): VNode {
  const [isAsking, setAsking] = useState(false);
  const confirm = (): void => {
    setAsking(false);
    void handBack(work);
  };
  return (
    <>
      <button
        class="round"
        aria-label={say('Hand back')}
        title={say('Hand back')}
        disabled={isDisabled}
        onClick={() => setAsking(true)}
      >
        <Undo2 />
      </button>
      {isAsking && (
        <Sheet title={say('Hand this work back?')} onClose={() => setAsking(false)}>
          <p>{say('What you have done is kept. Someone else can go on from this step.')}</p>
          <button class="button primary" onClick={confirm}>
            {say('Hand back')}
          </button>
        </Sheet>
      )}
    </>
  );
}

/** The edge of the screen lights up, which is seen without looking at it. */
function Flash(): VNode | null {
  const last = useStore(lastCue);
  return last && <div key={last.count} class="flash" data-cue={last.cue} />;
}
