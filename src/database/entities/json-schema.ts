import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { createContext, Script } from 'node:vm';
import { WaybillError } from '../errors.js';

const MAX_CACHED_SCHEMAS = 200;
const MAX_CHECK_MS = 2000;

const compiled = new Map<string, ValidateFunction>();
const context = createContext({ work: undefined });
const callWork = new Script('work()');

/** A pattern or a chain of references can take years on a few bytes, and only the VM's timer can interrupt one. */
function bounded<Result>(what: string, work: () => Result): Result {
  context.work = work;
  try {
    return callWork.runInContext(context, { timeout: MAX_CHECK_MS }) as Result;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? `it took more than ${MAX_CHECK_MS} ms` : message;
    throw new WaybillError('BAD_USER_INPUT', `${what}: ${reason}`);
  }
}

export function compileSchema(schemaText: string): ValidateFunction {
  const cached = compiled.get(schemaText);
  if (cached) return cached;
  // Each schema gets its own validator, so that one tenant's `$ref` cannot see another's `$id`.
  const ajv = new Ajv2020({ strict: false, logger: false, ownProperties: true });
  addFormats.default(ajv);
  const validate = bounded('The schema is not usable JSON Schema (2020-12)', () => ajv.compile(JSON.parse(schemaText)));
  if ('$async' in validate) throw new WaybillError('BAD_USER_INPUT', 'A schema must not use $async.');
  if (compiled.size === MAX_CACHED_SCHEMAS) compiled.delete(compiled.keys().next().value!);
  compiled.set(schemaText, validate);
  return validate;
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const detail: unknown = params.additionalProperty ?? params.unevaluatedProperty ?? params.allowedValues;
  return `data${instancePath} ${message}${detail === undefined ? '' : `: ${JSON.stringify(detail)}`}`;
}

/** Says why the data does not fit the schema; undefined if it does. */
export function schemaProblem(schemaText: string, data: unknown): string | undefined {
  const validate = compileSchema(schemaText);
  if (bounded('The data could not be checked against its schema', () => validate(data))) return undefined;
  return validate.errors!.map(describe).join('; ');
}
