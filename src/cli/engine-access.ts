// The flags that say who may call the embedded engine.
import { readFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { EngineOptions } from '../engine/index.js';

export interface AccessFlags {
  grpcApiKey?: string[];
  grpcTlsCert?: string;
  grpcTlsKey?: string;
  grpcTlsClientCa?: string;
  grpcInsecure?: boolean;
}

type Access = Pick<EngineOptions, 'apiKeys' | 'tls' | 'insecure'>;

export function addAccessFlags(command: Command): Command {
  const options = [
    new Option('--grpc-api-key <key[:namespace,...]>', 'a key that clients of the engine must send; repeatable')
      .argParser((text, earlier: string[] | undefined) => [...(earlier ?? []), ...text.trim().split(/\s+/)])
      .env('WAYBILL_GRPC_API_KEY'),
    new Option('--grpc-tls-cert <file>', "the engine's certificate, in PEM form").env('WAYBILL_GRPC_TLS_CERT'),
    new Option('--grpc-tls-key <file>', 'its private key').env('WAYBILL_GRPC_TLS_KEY'),
    new Option('--grpc-tls-client-ca <file>', 'require client certificates signed by this').env(
      'WAYBILL_GRPC_TLS_CLIENT_CA',
    ),
    // Commander would take any value of a flag's variable as true, "false" too, so that one is read below.
    new Option('--grpc-insecure', 'let anyone who can reach the engine use it (env: WAYBILL_GRPC_INSECURE)'),
  ];
  for (const option of options) command.addOption(option);
  return command;
}

export function accessFrom(flags: AccessFlags): Access {
  const apiKeys = flags.grpcApiKey?.map((text) => {
    const at = text.indexOf(':');
    return at < 0 ? { key: text } : { key: text.slice(0, at), namespaces: text.slice(at + 1).split(',') };
  });
  const insecure = flags.grpcInsecure ?? /^(1|true|yes)$/i.test(process.env.WAYBILL_GRPC_INSECURE ?? '');
  return { apiKeys, tls: tlsFrom(flags), insecure };
}

function tlsFrom({ grpcTlsCert: cert, grpcTlsKey: key, grpcTlsClientCa: clientCa }: AccessFlags): Access['tls'] {
  if (cert === undefined && key === undefined && clientCa === undefined) return undefined;
  if (!cert || !key) throw new Error('TLS needs both --grpc-tls-cert and --grpc-tls-key.');
  return { cert: readPem(cert), key: readPem(key), clientCa: clientCa === undefined ? undefined : readPem(clientCa) };
}

/** PEM is ASCII, so dropping everything else undoes a byte order mark and UTF-16 alike. */
function readPem(file: string): string {
  try {
    return readFileSync(file, 'latin1')
      .replaceAll(/\r\0?\n?/g, '\n')
      .replaceAll(/[^\n -~]/g, '');
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${(error as Error).message}`, { cause: error });
  }
}
