// Loaded with `--import`, it keeps the machine's name and paths out of what a process stores.
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

os.hostname = () => 'example';
syncBuiltinESMExports();
Error.stackTraceLimit = 0;
