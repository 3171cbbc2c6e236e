// The failure types with which a workflow turns an answer away. The API reads them too, outside the sandbox.
export const STALE_STEP = 'STALE_STEP';
export const NOT_ASSIGNEE = 'NOT_ASSIGNEE';
