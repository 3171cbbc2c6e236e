import jsonPatch, { type Operation } from 'fast-json-patch';
import { z } from 'zod';
import { WaybillError } from '../errors.js';
import { jsonInput, listInput } from '../input.js';
import { valueAt } from './data-paths.js';

export const MAX_DATA_BYTES = 64 * 1024;

const pointer = z.string().regex(/^(\/([^/~]|~[01])*)*$/, 'must be a JSON Pointer, such as /size/width');
const operation = z.discriminatedUnion('op', [
  z.object({ op: z.enum(['add', 'replace', 'test']), path: pointer, value: jsonInput }),
  z.object({ op: z.enum(['move', 'copy']), path: pointer, from: pointer }),
  z.object({ op: z.literal('remove'), path: pointer }),
]);
export const patchInput = listInput(operation, 100).meta({ title: 'JSON' });

export function checkDataSize(data: unknown): void {
  if (Buffer.byteLength(JSON.stringify(data) ?? '') > MAX_DATA_BYTES) {
    throw new WaybillError('BAD_USER_INPUT', `Custom data may take at most ${MAX_DATA_BYTES} bytes.`);
  }
}

/** RFC 6902. A `test` that fails is a CONFLICT, since it is how a caller says what they last saw. */
export function applyPatch(data: unknown, patch: z.output<typeof patchInput>): unknown {
  let result = structuredClone(data);
  for (const [index, step] of patch.entries()) {
    const refuse = (reason: string): WaybillError =>
      new WaybillError(
        step.op === 'test' ? 'CONFLICT' : 'BAD_USER_INPUT',
        `dataPatch.${index} (${step.op} ${step.path}): ${reason}`,
      );
    // The library takes inherited properties, such as `toString`, for data.
    const mustExist = 'from' in step ? step.from : step.op === 'add' ? step.path.replace(/\/[^/]*$/, '') : step.path;
    if (valueAt(result, mustExist) === undefined) throw refuse(`there is no value at "${mustExist}".`);
    try {
      result = jsonPatch.applyOperation(result, structuredClone(step) as Operation, true).newDocument;
    } catch (error) {
      throw refuse((error as Error).message.split('\n')[0]!);
    }
    // After each step, because copies can double the data every time.
    checkDataSize(result);
  }
  return result;
}
