import { Camera } from 'lucide-preact';
import type { VNode } from 'preact';
import { say } from '../language.js';
import { refuse } from '../state.js';

/** A photo is stored in the workflow's history, so it is made small. */
const MAX_LENGTH = 200_000;
const LONGEST_SIDE_PX = 1280;
const SHORTEST_TRIED_PX = 64;

interface Props {
  label: string;
  value: string;
  maxLength: number | undefined;
  onChange: (dataUrl: string) => void;
}

export function Photo({ label, value, maxLength = MAX_LENGTH, onChange }: Props): VNode {
  const take = (file: File | undefined): void => {
    if (file)
      shrink(file, Math.min(maxLength, MAX_LENGTH)).then(onChange, () => refuse(say('That file is not a picture.')));
  };
  return (
    <>
      {value && <img class="photo" src={value} alt={label} />}
      <label class="button">
        <Camera />
        {say(value ? 'Take another' : 'Take photo')}
        <input
          class="unseen"
          type="file"
          accept="image/*"
          capture="environment"
          onChange={(event) => take(event.currentTarget.files?.[0])}
        />
      </label>
    </>
  );
}

async function shrink(file: File, maxLength: number): Promise<string> {
  const image = await createImageBitmap(file);
  const canvas = document.createElement('canvas');
  for (let sidePx = LONGEST_SIDE_PX; ; sidePx *= 0.8) {
    const scale = Math.min(1, sidePx / Math.max(image.width, image.height));
    canvas.width = Math.ceil(image.width * scale);
    canvas.height = Math.ceil(image.height * scale);
    canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
    const dataUrl = canvas.toDataURL('image/jpeg', 0.7);
    if (dataUrl.length <= maxLength || sidePx < SHORTEST_TRIED_PX) return dataUrl;
  }
}
