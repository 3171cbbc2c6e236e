import { savedStore, Store } from '../shared/store.js';

type Cue = 'right' | 'wrong' | 'done' | 'notice';

/** Notes as hertz and milliseconds. Right is short and high, wrong is long and low, so a noisy hall keeps them apart. */
const CUES: Record<Cue, { notes: [number, number][]; vibrationMs: number[] }> = {
  right: { notes: [[1760, 90]], vibrationMs: [40] },
  wrong: {
    notes: [
      [196, 200],
      [147, 320],
    ],
    vibrationMs: [200, 80, 320],
  },
  done: {
    notes: [
      [1047, 90],
      [1319, 90],
      [1568, 180],
    ],
    vibrationMs: [40, 60, 40, 60, 40],
  },
  notice: {
    notes: [
      [659, 140],
      [659, 140],
    ],
    vibrationMs: [120, 80, 120],
  },
};
const VOLUME = 0.15;
const REST_SECONDS = 0.03;

export const sound = savedStore('sound', true);
/** The newest cue, for the screen to flash in its colour. `count` tells two cues of one kind apart. */
export const lastCue = new Store<{ cue: Cue; count: number } | null>(null);

let audio: AudioContext | undefined;

export function giveCue(cue: Cue): void {
  lastCue.set({ cue, count: (lastCue.value?.count ?? 0) + 1 });
  // Until the page has been touched, a browser refuses to sound or to vibrate.
  if (navigator.userActivation?.hasBeenActive === false) return;
  navigator.vibrate?.(CUES[cue].vibrationMs);
  if (sound.value) play(CUES[cue].notes, cue === 'wrong' ? 'sawtooth' : 'triangle');
}

function play(notes: [number, number][], type: OscillatorType): void {
  audio ??= new AudioContext();
  void audio.resume();
  const volume = new GainNode(audio, { gain: VOLUME });
  volume.connect(audio.destination);
  let startSeconds = audio.currentTime;
  for (const [frequency, lengthMs] of notes) {
    const note = new OscillatorNode(audio, { type, frequency });
    note.connect(volume);
    note.start(startSeconds);
    note.stop(startSeconds + lengthMs / 1000);
    startSeconds += lengthMs / 1000 + REST_SECONDS;
  }
}
