export { checkDiagram, type Compilation, compileDiagram, type CompileOptions, type OutputFile } from './compile.js';
export { type Finding, type FindingKind, formatFinding } from './findings.js';
export type { WorkflowChange } from './manifest.js';
export { type Drift, findDrift, writeCompilation } from './output.js';
