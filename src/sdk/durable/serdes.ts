export interface SerdesContext {
  /** The operation's position in its run. */
  entityId: string;
  /** The run's id. */
  durableExecutionArn: string;
}

/** Turns a value into the text that history keeps, and back. */
export interface Serdes<Value> {
  serialize(value: Value | undefined, context: SerdesContext): Promise<string | undefined> | string | undefined;
  deserialize(data: string | undefined, context: SerdesContext): Promise<Value | undefined> | Value | undefined;
}

export const defaultSerdes = {
  serialize: (value: unknown): string | undefined => JSON.stringify(value),
  // oxlint-disable-next-line typescript/no-explicit-any -- as JSON.parse, so that it serves as a Serdes of any type
  deserialize: (data: string | undefined): any => (data === undefined ? undefined : JSON.parse(data)),
};

/** Stores JSON, and gives back an instance of the class. */
export function createClassSerdes<Value extends object>(Class: new () => Value): Serdes<Value> {
  return createClassSerdesWithDates(Class, []);
}

/** As `createClassSerdes`, and the properties at `datePaths` (such as `order.placedAt`) come back as dates. */
export function createClassSerdesWithDates<Value extends object>(
  Class: new () => Value,
  datePaths: string[],
): Serdes<Value> {
  return {
    serialize: defaultSerdes.serialize,
    deserialize(data) {
      if (data === undefined) return undefined;
      const value = Object.assign(new Class(), JSON.parse(data) as object);
      for (const path of datePaths) reviveDate(value, path.split('.'));
      return value;
    },
  };
}

function reviveDate(holder: unknown, [name = '', ...rest]: string[]): void {
  if (typeof holder !== 'object' || holder === null) return;
  const fields = holder as Record<string, unknown>;
  const field = fields[name];
  if (rest.length > 0) reviveDate(field, rest);
  else if (typeof field === 'string') fields[name] = new Date(field);
}
