export const MAX_FILE_BYTES = 10 * 1024 * 1024;
export const MAX_XML_DEPTH = 100;
export const MAX_XML_ELEMENTS = 200_000;
/** Tasks, events, gateways and sequence flows in one file. */
export const MAX_ELEMENTS = 10_000;
/** Branches and loops inside one another, in one function of the generated code. */
export const MAX_NESTING = 200;
export const MAX_EXPRESSION_LENGTH = 2000;
export const MAX_EXPRESSION_DEPTH = 40;
/** Positions of tokens that the search for deadlocks visits in one process or subprocess. */
export const MAX_STATES = 50_000;
export const MAX_LABEL_LENGTH = 500;
export const MAX_DOCUMENTATION_LENGTH = 2000;
export const DEFAULT_CONCURRENCY = 10;
export const MAX_CONCURRENCY = 1000;
