import { LogOut } from 'lucide-preact';
import type { VNode } from 'preact';
import { type Store, useStore } from '../shared/store.js';
import { theme } from '../shared/theme.js';
import { token } from '../shared/token.js';
import { sound } from './feedback.js';
import { language, say } from './language.js';
import { Options } from './options.js';
import { scanEnding, scannerLayout } from './scanning/use-scanner.js';
import { signOut } from './session.js';
import { Sheet } from './sheet.js';

export function SettingsSheet({ onClose }: { onClose: () => void }): VNode {
  const leave = (): void => {
    signOut();
    onClose();
  };
  return (
    <Sheet title={say('Settings')} onClose={onClose}>
      <Setting
        label={say('Language')}
        store={language}
        options={[
          ['en', 'English'],
          ['de', 'Deutsch'],
        ]}
      />
      <Setting
        label={say('Theme')}
        store={theme}
        options={[
          ['system', say('Automatic')],
          ['light', say('Light')],
          ['dark', say('Dark')],
        ]}
      />
      <Setting
        label={say('Sound')}
        store={sound}
        options={[
          [true, say('On')],
          [false, say('Off')],
        ]}
      />
      <Setting
        label={say("Scanner's keyboard")}
        store={scannerLayout}
        options={[
          ['auto', say('Automatic')],
          ['us', 'US'],
          ['device', say('As device')],
        ]}
      />
      <Setting
        label={say('A scan ends with')}
        store={scanEnding}
        options={[
          ['key', say('Enter or Tab')],
          ['pause', say('A pause')],
        ]}
      />
      {token.value && (
        <button class="button" onClick={leave}>
          <LogOut />
          {say('Sign out')}
        </button>
      )}
    </Sheet>
  );
}

function Setting<Value>({
  label,
  store,
  options,
}: {
  label: string;
  store: Store<Value>;
  options: [NoInfer<Value>, string][];
}): VNode {
  return (
    <div class="field setting" role="group" aria-label={label}>
      <span>{label}</span>
      <Options
        options={options.map(([value, text]) => ({ value, label: text }))}
        chosen={useStore(store)}
        onChoose={(value) => store.set(value)}
      />
    </div>
  );
}
