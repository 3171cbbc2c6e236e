import { useRef } from 'preact/hooks';
import type { ThroughputBucket } from '../../../src/api/console/views.js';
import { get } from '../api.js';
import { LIVE_MS, type Loading, useLoad } from '../ui/load.js';

export const BUCKETS = 30;

/** Past buckets do not change, so after the first load only the newest are counted again. */
export function useThroughput(bucketMs: number): Loading<ThroughputBucket[]> {
  const known = useRef({ bucketMs, loadedAtMs: 0, buckets: [] as ThroughputBucket[] });
  const load = async (): Promise<ThroughputBucket[]> => {
    const last = known.current.bucketMs === bucketMs ? known.current : { loadedAtMs: 0, buckets: [] };
    const loadedAtMs = Date.now();
    const wanted = Math.min(BUCKETS, Math.ceil((loadedAtMs - last.loadedAtMs) / bucketMs) + 1);
    const fresh = await get('throughput', { bucketMs, buckets: wanted });
    const older = last.buckets.filter((bucket) => bucket.startMs < (fresh[0]?.startMs ?? 0));
    known.current = { bucketMs, loadedAtMs, buckets: [...older, ...fresh].slice(-BUCKETS) };
    return known.current.buckets;
  };
  return useLoad(load, [bucketMs], LIVE_MS);
}
