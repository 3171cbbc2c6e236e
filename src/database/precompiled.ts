import type { Compilable, CompiledQuery } from 'kysely';
import type { DialectName, Queries } from './scope.js';

/**
 * For a query that nearly every request makes: building and compiling one costs more than running it. `build` is called
 * once, with stand-ins for the values, so it may only pass them on as parameters.
 */
export function precompiled<Values extends string[], Row>(
  build: (db: Queries['db'], ...values: Values) => Compilable<Row>,
): (queries: Queries, ...values: Values) => Promise<Row[]> {
  const compiled: Partial<Record<DialectName, CompiledQuery<Row>>> = {};
  const standIn = (index: number): string => `\0${index}`;
  return async ({ db, dialect }, ...values) => {
    const query = (compiled[dialect] ??= build(db, ...(values.map((_, index) => standIn(index)) as Values)).compile());
    const parameters = query.parameters.map((given) => values.find((_, index) => given === standIn(index)) ?? given);
    return (await db.executeQuery<Row>({ ...query, parameters })).rows;
  };
}
