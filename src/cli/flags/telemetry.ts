import type { Option } from 'commander';
import type { LogSettings } from '../../telemetry/log.js';
import { parsePort } from './values.js';
import { setting } from './setting.js';

export interface TelemetryFlags extends LogSettings {
  metricsHost: string;
  metricsPort?: number;
}

export function telemetrySettings(logLevel: string): Option[] {
  const levels = ['debug', 'info', 'warn', 'error', 'silent'];
  return [
    setting('--log-level <level>', 'of the log on standard error').choices(levels).default(logLevel),
    setting('--log-format <format>', 'default: text on a terminal, else json').choices(['json', 'text']),
    setting('--metrics-port <port>', 'serve Prometheus metrics there, with no token').argParser(parsePort),
    setting('--metrics-host <address>', 'where that port listens').default('127.0.0.1'),
  ];
}
