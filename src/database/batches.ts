/** Rows in one statement. With up to 60 columns each, that is within both dialects' limits on parameters. */
const BATCH_ROWS = 500;

/** Splits a list into pieces that each fit one INSERT or one IN list. An empty list has no pieces. */
export function* batches<Value>(values: readonly Value[]): Generator<Value[]> {
  for (let start = 0; start < values.length; start += BATCH_ROWS) yield values.slice(start, start + BATCH_ROWS);
}
