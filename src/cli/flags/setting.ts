import { Option } from 'commander';

/** An option with its variable: `--grpc-port` is also `WAYBILL_GRPC_PORT`. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const variable = `WAYBILL_${option.long!.slice(2).replaceAll('-', '_').toUpperCase()}`;
  // Commander takes a variable that is set at all as given, even an empty one or a switch that says "false".
  const isOff = (option.required ? /^$/ : /^(|0|false|no|off)$/i).test(process.env[variable] ?? '-');
  return isOff ? option : option.env(variable);
}
