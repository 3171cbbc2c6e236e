// The flags that say who may call the embedded engine.
import type { Option } from 'commander';
import type { EngineOptions } from '../../engine/index.js';
import { readPem } from '../flags/pem.js';
import { setting } from '../flags/setting.js';

export interface AccessFlags {
  grpcApiKey?: string[];
  grpcTlsCert?: string;
  grpcTlsKey?: string;
  grpcTlsClientCa?: string;
  grpcInsecure?: boolean;
}

type Access = Pick<EngineOptions, 'apiKeys' | 'tls' | 'insecure'>;

export function accessSettings(): Option[] {
  const collect = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.trim().split(/\s+/)];
  return [
    setting('--grpc-api-key <key[:namespace,...]>', 'a key that its clients must send; repeatable').argParser(collect),
    setting('--grpc-tls-cert <file>', 'its certificate, in PEM form'),
    setting('--grpc-tls-key <file>', "the certificate's key"),
    setting('--grpc-tls-client-ca <file>', 'require client certificates signed by this authority'),
    setting('--grpc-insecure', 'beyond loopback, let anyone use it'),
  ];
}

export function accessFrom(flags: AccessFlags): Access {
  const apiKeys = flags.grpcApiKey?.map((text) => {
    const at = text.indexOf(':');
    return at < 0 ? { key: text } : { key: text.slice(0, at), namespaces: text.slice(at + 1).split(',') };
  });
  return { apiKeys, tls: tlsFrom(flags), insecure: flags.grpcInsecure };
}

function tlsFrom({ grpcTlsCert: cert, grpcTlsKey: key, grpcTlsClientCa: clientCa }: AccessFlags): Access['tls'] {
  if ((cert ?? key ?? clientCa) === undefined) return undefined;
  if (!cert || !key) throw new Error('TLS needs both --grpc-tls-cert and --grpc-tls-key.');
  return {
    cert: readPem('--grpc-tls-cert', cert),
    key: readPem('--grpc-tls-key', key),
    clientCa: readPem('--grpc-tls-client-ca', clientCa),
  };
}
