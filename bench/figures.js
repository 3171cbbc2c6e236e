export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1) + 0.5)];
export const median = (values) => quantile(values, 0.5);

export const rounded = (value) => Number(value.toPrecision(3));

/** Prints the median of each measure for two cases, and the first's ratio to the second. */
export function printRatios(cases) {
  const [[firstName, first], [secondName, second]] = Object.entries(cases);
  const rows = Object.keys(first).map((measure) => {
    const [ours, theirs] = [median(first[measure]), median(second[measure])];
    return [measure, { [firstName]: rounded(ours), [secondName]: rounded(theirs), ratio: rounded(ours / theirs) }];
  });
  console.table(Object.fromEntries(rows));
}

/** `note(name, measure, value)` collects the samples that `printRatios(samples)` takes. */
export function collector() {
  const samples = {};
  return { samples, note: (name, measure, value) => ((samples[name] ??= {})[measure] ??= []).push(value) };
}
