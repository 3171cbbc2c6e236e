import { Copy } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { toast } from './toasts.js';

/** Above this, colouring would make more elements than a page can bear, so the text is plain. */
const MAX_COLOURED_CHARACTERS = 60_000;
const TOKEN = /("(?:[^"\\]|\\.)*":?|-?\d[\d.e+-]*|true|false|null)/;

export function Code({ text }: { text: string }): VNode {
  return (
    <pre class="code" tabIndex={0}>
      {text}
    </pre>
  );
}

export function Json({ value }: { value: unknown }): VNode {
  const text = JSON.stringify(value ?? null, null, 2);
  const content = useMemo(() => (text.length > MAX_COLOURED_CHARACTERS ? text : colour(text)), [text]);
  return (
    <div class="json">
      <pre class="code" tabIndex={0}>
        {content}
      </pre>
      <CopyButton text={text} />
    </div>
  );
}

/** The clipboard exists only on HTTPS and localhost. */
export function CopyButton({ text }: { text: string }): VNode | null {
  if (!isSecureContext) return null;
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => toast('good', 'Copied.'),
      () => toast('bad', 'The browser did not allow copying.'),
    );
  return (
    <button type="button" class="button quiet" title="Copy" onClick={copy}>
      <Copy />
    </button>
  );
}

export function download(fileName: string, content: BlobPart): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(new Blob([content])),
    download: fileName,
  });
  link.click();
  URL.revokeObjectURL(link.href);
}

function colour(text: string): (string | VNode)[] {
  return text.split(TOKEN).map((part, index) => {
    if (index % 2 === 0) return part;
    const kind = part.endsWith(':') ? 'key' : part.startsWith('"') ? 'text' : 'value';
    return (
      <span key={index} class={`json-${kind}`}>
        {part}
      </span>
    );
  });
}
