import { Camera, Keyboard } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Notice } from '../../shared/parts.js';
import { say } from '../language.js';
import { Sheet } from '../sheet.js';

declare const BarcodeDetector: new () => { detect(source: HTMLVideoElement): Promise<{ rawValue: string }[]> };

const LOOK_EVERY_MS = 120;

interface Props {
  onScan: (code: string) => void;
}

/** For when there is no scanner, or a label will not read: the camera, where the browser finds barcodes, and typing. */
export function OtherWaysToScan({ onScan }: Props): VNode {
  const [way, setWay] = useState<'camera' | 'typing'>();
  const close = (): void => setWay(undefined);
  const finish = (code: string): void => {
    close();
    onScan(code);
  };
  return (
    <div class="pair">
      {'BarcodeDetector' in window && 'mediaDevices' in navigator && (
        <button type="button" class="button" onClick={() => setWay('camera')}>
          <Camera />
          {say('Camera')}
        </button>
      )}
      <button type="button" class="button" onClick={() => setWay('typing')}>
        <Keyboard />
        {say('Type code')}
      </button>
      {way && (
        <Sheet title={say(way === 'camera' ? 'Camera' : 'Type code')} onClose={close}>
          {way === 'camera' ? <Viewfinder onScan={finish} /> : <Typing onScan={finish} />}
        </Sheet>
      )}
    </div>
  );
}

function Typing({ onScan }: Props): VNode {
  const [code, setCode] = useState('');
  const submit = (event: Event): void => {
    event.preventDefault();
    if (code.trim()) onScan(code.trim());
  };
  return (
    <form class="stack" onSubmit={submit}>
      <input
        aria-label={say('Code')}
        autofocus
        autocomplete="off"
        autocapitalize="characters"
        spellcheck={false}
        enterKeyHint="go"
        value={code}
        onInput={(event) => setCode(event.currentTarget.value)}
      />
      <button class="button primary">{say('Confirm')}</button>
    </form>
  );
}

function Viewfinder({ onScan }: Props): VNode {
  const video = useRef<HTMLVideoElement>(null);
  const [hasFailed, setFailed] = useState(false);
  useEffect(() => {
    const closed = new AbortController();
    if (video.current)
      findBarcode(video.current, closed.signal).then(
        (code) => code && onScan(code),
        () => setFailed(true),
      );
    return () => closed.abort();
  }, []);
  if (hasFailed)
    return <Notice tone="bad">{say('The camera cannot be used. Allow it in the browser, or type the code.')}</Notice>;
  return <video ref={video} muted playsInline />;
}

async function findBarcode(video: HTMLVideoElement, closed: AbortSignal): Promise<string | undefined> {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: 'environment' } });
  try {
    video.srcObject = stream;
    await video.play();
    const detector = new BarcodeDetector();
    while (!closed.aborted) {
      const [found] = await detector.detect(video);
      if (found && !closed.aborted) return found.rawValue;
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
    }
    return undefined;
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}
