import type { ComponentChildren, ComponentType, FunctionComponent, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Notice, Skeleton } from '../../shared/parts.js';
import { messageOf } from '../../shared/request.js';
import { Store, useStore } from '../../shared/store.js';

/** How often a page that shows changing data asks again. */
export const LIVE_MS = 3000;
/** Asking again waits at least this many times as long as the answer took, so an open tab cannot swamp the server. */
const REST_FACTOR = 4;

export interface Loading<Data> {
  /** The last good answer, which stays while a later request fails. */
  data?: Data | undefined;
  error?: unknown;
}

const generation = new Store(0);

/** Loads everything on the page again. Call it after a change. */
export function refresh(): void {
  generation.set(generation.value + 1);
}

/** Loads again when `inputs` change, after `refresh`, and every `everyMs` while the tab is seen. */
export function useLoad<Data>(load: () => Promise<Data>, inputs: unknown[], everyMs?: number): Loading<Data> {
  const key = JSON.stringify(inputs);
  const [state, setState] = useState<Loading<Data> & { key?: string }>({});
  const currentGeneration = useStore(generation);
  useEffect(() => {
    let isCurrent = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const attempt = async (isRepeat: boolean): Promise<void> => {
      const startMs = Date.now();
      try {
        if (!isRepeat || !document.hidden) {
          const data = await load();
          if (isCurrent) setState({ key, data });
        }
      } catch (error) {
        if (isCurrent) setState((last) => ({ key, error, data: last.key === key ? last.data : undefined }));
      }
      if (!isCurrent || !everyMs) return;
      timer = setTimeout(() => void attempt(true), Math.max(everyMs, (Date.now() - startMs) * REST_FACTOR));
    };
    void attempt(false);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [key, currentGeneration, everyMs]);
  return state.key === key ? state : {};
}

/** Draws the loading and error states, and `children` once there is data. */
export function Loaded<Data>(props: { from: Loading<Data>; children: (data: Data) => ComponentChildren }): VNode {
  const { data, error } = props.from;
  if (data === undefined && !error) return <Skeleton />;
  const isStale = data !== undefined;
  return (
    <>
      {Boolean(error) && (
        <Notice
          tone={isStale ? 'warn' : 'bad'}
          title={isStale ? 'This may be out of date' : 'This could not be loaded'}
        >
          <div class="row">
            <span class="grow">{messageOf(error)}</span>
            <button type="button" class="button" onClick={refresh}>
              Try again
            </button>
          </div>
        </Notice>
      )}
      {data !== undefined && props.children(data)}
    </>
  );
}

/** A component whose code is fetched when it is first drawn: `lazy(async () => (await import('./x.js')).X)`. */
export function lazy<Props extends object>(load: () => Promise<ComponentType<Props>>): FunctionComponent<Props> {
  return (props) => <Loaded from={useLoad(load, [])}>{(Component) => <Component {...props} />}</Loaded>;
}
