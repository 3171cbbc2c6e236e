import { WaybillError } from '../database/index.js';

const MAX_ERRORS = 10;

/** What a JSON Schema finds wrong with an answer. */
export async function schemaErrors(schema: Record<string, unknown>, data: unknown): Promise<string[]> {
  const { Ajv2020 } = await import('ajv/dist/2020.js');
  const { default: formats } = await import('ajv-formats');
  // A new instance each time: one that is kept would hold on to every schema that it has seen.
  const ajv = new Ajv2020({ strict: false, allErrors: true, meta: false, validateSchema: false, logger: false });
  formats.default(ajv);
  let validate;
  try {
    validate = ajv.compile({ ...schema, $async: false });
  } catch (error) {
    throw new WaybillError('CONFLICT', `The step's inputSchema cannot be used: ${(error as Error).message}`);
  }
  if (validate(data)) return [];
  return (validate.errors ?? [])
    .slice(0, MAX_ERRORS)
    .map(({ instancePath, message }) => `${instancePath.slice(1) || 'The answer'} ${message}.`);
}
