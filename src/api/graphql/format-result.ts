import type { FastifyBaseLogger } from 'fastify';
import { type ExecutionResult, GraphQLError } from 'graphql';
import { publicError } from '../errors.js';

/** Gives every error a code, and hides what is not the caller's to read. */
export function formatResult({ data, errors }: ExecutionResult, log: FastifyBaseLogger): Record<string, unknown> {
  const formatted = errors?.map(({ message, locations, path, originalError }) =>
    originalError && !(originalError instanceof GraphQLError)
      ? { ...publicError(originalError, log), locations, path }
      : { message, locations, path, extensions: { code: 'BAD_USER_INPUT' } },
  );
  return { errors: formatted, data };
}
