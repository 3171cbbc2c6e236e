import type { ApiAccess } from './api-calls.js';

interface Access {
  /** Undefined without a token. */
  api: ApiAccess | undefined;
  engine: { address: string; apiKey?: string; tls?: boolean };
  namespace: string;
}

function isOn(text: string | undefined): boolean | undefined {
  return text ? !/^(0|false|no|off)$/i.test(text) : undefined;
}

/** Where the variables say that Waybill is. An empty one counts as unset. */
export function accessFromEnvironment(): Access {
  const { env } = process;
  return {
    api: env.WAYBILL_TOKEN ? { url: env.WAYBILL_URL || 'http://127.0.0.1:8233', token: env.WAYBILL_TOKEN } : undefined,
    engine: {
      address: env.WAYBILL_TEMPORAL_ADDRESS || '127.0.0.1:7233',
      apiKey: env.WAYBILL_TEMPORAL_API_KEY || (isOn(env.WAYBILL_GRPC_TOKENS) && env.WAYBILL_TOKEN) || undefined,
      tls: isOn(env.WAYBILL_TEMPORAL_TLS),
    },
    namespace: env.WAYBILL_NAMESPACE || 'default',
  };
}
