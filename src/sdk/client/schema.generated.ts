// Written by `npm run schema`. Do not edit.

export interface Assignee {
  __typename: 'Assignee';
  id: string;
  name: string;
}

/** One piece of work that a workflow has for a person. */
export interface Assignment {
  __typename: 'Assignment';
  assignee: Assignee | null;
  claimedAt: string | null;
  dueAt: string | null;
  /** Tells apart several pieces of work of one workflow. */
  key: string;
  offeredAt: string;
  priority: number;
  role: string | null;
  /** Asked of the workflow, so it costs a call for each piece of work. */
  step: Step | null;
  title: string;
  workflowId: string;
  workflowName: string;
}

export interface AssignmentConnection {
  __typename: 'AssignmentConnection';
  edges: Array<AssignmentEdge>;
  nodes: Array<Assignment>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface AssignmentEdge {
  __typename: 'AssignmentEdge';
  cursor: string;
  node: Assignment;
}

export type AssignmentField = 'assigneeId' | 'claimedAt' | 'dueAt' | 'offeredAt' | 'priority' | 'role' | 'workflowId' | 'workflowName';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface AssignmentOrderBy {
  direction?: Direction | null | undefined;
  field?: AssignmentField | null | undefined;
}

export interface AssignmentWhere {
  and?: ReadonlyArray<AssignmentWhere> | null | undefined;
  assigneeId?: IdFilter | null | undefined;
  claimedAt?: DateTimeFilter | null | undefined;
  dueAt?: DateTimeFilter | null | undefined;
  not?: AssignmentWhere | null | undefined;
  offeredAt?: DateTimeFilter | null | undefined;
  or?: ReadonlyArray<AssignmentWhere> | null | undefined;
  priority?: IntFilter | null | undefined;
  role?: TextFilter | null | undefined;
  workflowId?: IdFilter | null | undefined;
  workflowName?: TextFilter | null | undefined;
}

export interface BooleanFilter {
  eq?: boolean | null | undefined;
}

export interface Caller {
  __typename: 'Caller';
  deviceId: string | null;
  /** The user's id; for a device's own token, the device's. */
  id: string;
  name: string;
  /** The tenant's Temporal namespace. */
  namespace: string;
  roles: Array<string>;
  timeZone: string;
}

export interface CreateDeviceInput {
  data?: unknown | undefined;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  /** Such as `scanner` or `printer`. */
  kind?: string | null | undefined;
  name: string;
}

export interface CreateDeviceTokenInput {
  deviceId: string;
  expiresAt?: string | null | undefined;
  name?: string | null | undefined;
}

export interface CreateTenantInput {
  name: string;
  /** The tenant's Temporal namespace. */
  namespace: string;
  /** Where expiry days end. Default: UTC. */
  timeZone?: string | null | undefined;
}

export interface CreateTokenInput {
  expiresAt?: string | null | undefined;
  name?: string | null | undefined;
  userId: string;
}

/** `admin`, `writer` and `reader` grant access; any other role, such as `picker`, selects work. */
export interface CreateUserInput {
  data?: unknown | undefined;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  name: string;
  roles: ReadonlyArray<string>;
}

export interface CreateWebhookInput {
  /** The types of event to send. Default: all. */
  events?: ReadonlyArray<string> | null | undefined;
  /** FEEL over `before` and `after`. */
  filter?: string | null | undefined;
  url: string;
}

/** Compares the custom data at a JSON Pointer. Values of different types never match. */
export interface DataFilter {
  /** Ignores case. */
  contains?: string | null | undefined;
  eq?: unknown | undefined;
  gt?: unknown | undefined;
  gte?: unknown | undefined;
  in?: ReadonlyArray<unknown> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: unknown | undefined;
  lte?: unknown | undefined;
  ne?: unknown | undefined;
  path: string;
  startsWith?: string | null | undefined;
}

export interface DateTimeFilter {
  eq?: string | null | undefined;
  gt?: string | null | undefined;
  gte?: string | null | undefined;
  in?: ReadonlyArray<string> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: string | null | undefined;
  lte?: string | null | undefined;
  ne?: string | null | undefined;
}

/** What a change did to workflows. Asking for it waits briefly; PENDING means stored, and still to be delivered. */
export interface Delivery {
  __typename: 'Delivery';
  error: string | null;
  id: string;
  outcome: DeliveryOutcome;
  workflowId: string;
}

export type DeliveryKind = 'INTERMEDIATE' | 'START' | 'WEBHOOK';

/** FAILED is a dead letter. DELIVERED is for a webhook. DISCARDED was given up on purpose. */
export type DeliveryOutcome = 'ALREADY_RUNNING' | 'DELIVERED' | 'DISCARDED' | 'FAILED' | 'NOT_RUNNING' | 'PENDING' | 'SIGNALLED' | 'STARTED';

export interface DeliveryOutcomeFilter {
  eq?: DeliveryOutcome | null | undefined;
  in?: ReadonlyArray<DeliveryOutcome> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: DeliveryOutcome | null | undefined;
}

export interface Device {
  __typename: 'Device';
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  id: string;
  kind: string | null;
  name: string;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface DeviceConnection {
  __typename: 'DeviceConnection';
  edges: Array<DeviceEdge>;
  nodes: Array<Device>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface DeviceEdge {
  __typename: 'DeviceEdge';
  cursor: string;
  node: Device;
}

export type DeviceField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'kind' | 'name' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface DeviceOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: DeviceField | null | undefined;
}

export interface DeviceResult {
  __typename: 'DeviceResult';
  device: Device;
  workflows: Array<Delivery>;
}

export interface DeviceWhere {
  and?: ReadonlyArray<DeviceWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  kind?: TextFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: DeviceWhere | null | undefined;
  or?: ReadonlyArray<DeviceWhere> | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export type Direction = 'ASC' | 'DESC';

/** Something that is created, updated and softly deleted. The `...By` fields are ids of users. */
export interface Entity {
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  id: string;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface Event {
  __typename: 'Event';
  /** A user's id, or `system`. */
  actor: string;
  after: unknown;
  before: unknown;
  deliveries: Array<EventDelivery>;
  entityId: string | null;
  id: string;
  time: string;
  type: string;
}

export interface EventConnection {
  __typename: 'EventConnection';
  edges: Array<EventEdge>;
  nodes: Array<Event>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

/** What one event did, or is to do, to one workflow or webhook. */
export interface EventDelivery {
  __typename: 'EventDelivery';
  attempts: number;
  createdAt: string;
  error: string | null;
  event: Event;
  eventId: string;
  id: string;
  kind: DeliveryKind;
  nextAttemptAt: string | null;
  outcome: DeliveryOutcome;
  /** The run that it started. */
  runId: string | null;
  signal: string | null;
  updatedAt: string;
  webhookId: string | null;
  workflowId: string | null;
  workflowName: string | null;
}

export interface EventDeliveryConnection {
  __typename: 'EventDeliveryConnection';
  edges: Array<EventDeliveryEdge>;
  nodes: Array<EventDelivery>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface EventDeliveryEdge {
  __typename: 'EventDeliveryEdge';
  cursor: string;
  node: EventDelivery;
}

export type EventDeliveryField = 'createdAt' | 'eventId' | 'id' | 'outcome' | 'webhookId' | 'workflowId' | 'workflowName';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface EventDeliveryOrderBy {
  direction?: Direction | null | undefined;
  field?: EventDeliveryField | null | undefined;
}

export interface EventDeliveryWhere {
  and?: ReadonlyArray<EventDeliveryWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  eventId?: IdFilter | null | undefined;
  id?: IdFilter | null | undefined;
  not?: EventDeliveryWhere | null | undefined;
  or?: ReadonlyArray<EventDeliveryWhere> | null | undefined;
  outcome?: DeliveryOutcomeFilter | null | undefined;
  webhookId?: IdFilter | null | undefined;
  workflowId?: IdFilter | null | undefined;
  workflowName?: TextFilter | null | undefined;
}

export interface EventEdge {
  __typename: 'EventEdge';
  cursor: string;
  node: Event;
}

export type EventField = 'actor' | 'entityId' | 'id' | 'time' | 'type';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface EventOrderBy {
  direction?: Direction | null | undefined;
  field?: EventField | null | undefined;
}

export interface EventResult {
  __typename: 'EventResult';
  eventId: string;
  workflows: Array<Delivery>;
}

export interface EventWhere {
  actor?: IdFilter | null | undefined;
  and?: ReadonlyArray<EventWhere> | null | undefined;
  entityId?: IdFilter | null | undefined;
  id?: IdFilter | null | undefined;
  not?: EventWhere | null | undefined;
  or?: ReadonlyArray<EventWhere> | null | undefined;
  time?: DateTimeFilter | null | undefined;
  type?: TextFilter | null | undefined;
}

export interface IdFilter {
  eq?: string | null | undefined;
  in?: ReadonlyArray<string> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: string | null | undefined;
}

export interface IntFilter {
  eq?: number | null | undefined;
  gt?: number | null | undefined;
  gte?: number | null | undefined;
  in?: ReadonlyArray<number> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: number | null | undefined;
  lte?: number | null | undefined;
  ne?: number | null | undefined;
}

export interface NewTenantResult {
  __typename: 'NewTenantResult';
  tenant: Tenant;
  token: string;
  workflows: Array<Delivery>;
}

export interface NewWebhookResult {
  __typename: 'NewWebhookResult';
  secret: string;
  webhook: Webhook;
  workflows: Array<Delivery>;
}

export interface PageInfo {
  __typename: 'PageInfo';
  endCursor: string | null;
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  startCursor: string | null;
}

/** A workflow gets the event as its one argument: `{ id, type, entityId, before, after, actor, time }`. `data` becomes `after`. */
export interface PublishEventInput {
  data?: unknown | undefined;
  entityId?: string | null | undefined;
  type: string;
}

export interface ReassignWorkInput {
  /** A user's id, e-mail address or name. */
  assignee?: string | null | undefined;
  /** Needed when the workflow has several pieces of open work. */
  key?: string | null | undefined;
  /** Alone, it returns the work to the pool of that role. */
  role?: string | null | undefined;
  workflowId: string;
}

export interface RegisterWorkflowInput {
  name: string;
  taskQueue: string;
  /** Left out, a name ending in `_<Event>` starts on that event. */
  triggers?: ReadonlyArray<TriggerInput> | null | undefined;
}

export interface Registration {
  __typename: 'Registration';
  name: string;
  registeredAt: string;
  taskQueue: string;
  triggers: Array<Trigger>;
}

export interface RegistrationResult {
  __typename: 'RegistrationResult';
  registration: Registration;
  workflows: Array<Delivery>;
}

/** The whole state of one piece of work. */
export interface ReportWorkInput {
  /** A user's id, e-mail address or name. */
  assignee?: string | null | undefined;
  dueAt?: string | null | undefined;
  finished?: boolean | null | undefined;
  /** The first run of the chain. A claim lasts as long as this stays the same. */
  firstRunId?: string | null | undefined;
  /** Default: 15 minutes. */
  idleAfterMs?: number | null | undefined;
  /** Tells apart several pieces of work of one workflow. */
  key?: string | null | undefined;
  /** From 1 (most urgent) to 5. Default: 3. */
  priority?: number | null | undefined;
  /** Grows with each report of a run, so that a late one is ignored. */
  revision?: number | null | undefined;
  role?: string | null | undefined;
  runId: string;
  /** A text, or one for each language: `{ en, de }`. */
  title: unknown;
  workflowId: string;
  workflowName: string;
}

export interface RevocationResult {
  __typename: 'RevocationResult';
  details: Token;
  workflows: Array<Delivery>;
}

export interface SignalWorkflowInput {
  /** The arguments, in order. */
  args?: ReadonlyArray<unknown> | null | undefined;
  signal: string;
  workflowId: string;
}

export interface StartWorkflowInput {
  /** The arguments, in order. */
  args?: ReadonlyArray<unknown> | null | undefined;
  /** Short for the search attribute `waybill_data_id`. */
  dataId?: string | null | undefined;
  /** A registered workflow. */
  name: string;
  searchAttributes?: unknown | undefined;
}

export interface StartWorkflowResult {
  __typename: 'StartWorkflowResult';
  runId: string;
  workflowId: string;
}

export interface Step {
  __typename: 'Step';
  /** JSON Schema of the answer. */
  inputSchema: unknown;
  nextActivityName: string;
  properties: unknown;
  stepId: string;
}

export interface StepResult {
  __typename: 'StepResult';
  /** False for a wrong scan or an invalid answer: `errors` says why, and `next` is the same step. */
  accepted: boolean;
  errors: Array<string>;
  /** True when this person's work on the workflow is over. */
  finished: boolean;
  next: Step | null;
}

export interface Tenant {
  __typename: 'Tenant';
  createdAt: string;
  id: string;
  name: string;
  /** The tenant's Temporal namespace. */
  namespace: string;
  /** Where expiry days end. */
  timeZone: string;
}

export interface TenantResult {
  __typename: 'TenantResult';
  tenant: Tenant;
  workflows: Array<Delivery>;
}

export interface TextFilter {
  /** Ignores case. */
  contains?: string | null | undefined;
  eq?: string | null | undefined;
  gt?: string | null | undefined;
  gte?: string | null | undefined;
  in?: ReadonlyArray<string> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: string | null | undefined;
  lte?: string | null | undefined;
  ne?: string | null | undefined;
  startsWith?: string | null | undefined;
}

/** What is known of a token or a badge. The secret itself is not stored. */
export interface Token {
  __typename: 'Token';
  createdAt: string;
  createdBy: string;
  deviceId: string | null;
  expiresAt: string | null;
  id: string;
  kind: TokenKind;
  name: string | null;
  revokedAt: string | null;
  userId: string | null;
}

export interface TokenConnection {
  __typename: 'TokenConnection';
  edges: Array<TokenEdge>;
  nodes: Array<Token>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface TokenEdge {
  __typename: 'TokenEdge';
  cursor: string;
  node: Token;
}

export type TokenField = 'createdAt' | 'deviceId' | 'expiresAt' | 'id' | 'kind' | 'name' | 'revokedAt' | 'userId';

export type TokenKind = 'API' | 'BADGE' | 'CONFIGURED' | 'DEVICE' | 'SESSION';

export interface TokenKindFilter {
  eq?: TokenKind | null | undefined;
  in?: ReadonlyArray<TokenKind> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: TokenKind | null | undefined;
}

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface TokenOrderBy {
  direction?: Direction | null | undefined;
  field?: TokenField | null | undefined;
}

export interface TokenResult {
  __typename: 'TokenResult';
  details: Token;
  token: string;
  workflows: Array<Delivery>;
}

export interface TokenWhere {
  and?: ReadonlyArray<TokenWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  deviceId?: IdFilter | null | undefined;
  expiresAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  kind?: TokenKindFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: TokenWhere | null | undefined;
  or?: ReadonlyArray<TokenWhere> | null | undefined;
  revokedAt?: DateTimeFilter | null | undefined;
  userId?: IdFilter | null | undefined;
}

export interface Trigger {
  __typename: 'Trigger';
  correlation: string | null;
  event: string;
  filter: string | null;
  kind: TriggerKind;
  signal: string | null;
}

export interface TriggerInput {
  /** FEEL giving the run's data id. Default: the event's entity id. */
  correlation?: string | null | undefined;
  event: string;
  /** FEEL over `before` and `after`. */
  filter?: string | null | undefined;
  kind: TriggerKind;
  /** The signal to send, for INTERMEDIATE. Default: the event's type. */
  signal?: string | null | undefined;
}

export type TriggerKind = 'INTERMEDIATE' | 'START';

export interface UpdateDeviceInput {
  /** Replaces the custom data. */
  data?: unknown | undefined;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown | undefined;
  dataType?: string | null | undefined;
  id: string;
  /** Such as `scanner` or `printer`. */
  kind?: string | null | undefined;
  name?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateTenantInput {
  name?: string | null | undefined;
  timeZone?: string | null | undefined;
}

export interface UpdateUserInput {
  /** Replaces the custom data. */
  data?: unknown | undefined;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown | undefined;
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  id: string;
  name?: string | null | undefined;
  roles?: ReadonlyArray<string> | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface User {
  __typename: 'User';
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  /** What an identity provider knows the user by. */
  email: string | null;
  id: string;
  /** True for a user that Waybill itself acts as. */
  isService: boolean;
  name: string;
  roles: Array<string>;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface UserConnection {
  __typename: 'UserConnection';
  edges: Array<UserEdge>;
  nodes: Array<User>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface UserDataInput {
  data: unknown;
  stepId: string;
  workflowId: string;
}

export interface UserEdge {
  __typename: 'UserEdge';
  cursor: string;
  node: User;
}

export type UserField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'email' | 'id' | 'isService' | 'name' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface UserOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: UserField | null | undefined;
}

export interface UserResult {
  __typename: 'UserResult';
  user: User;
  workflows: Array<Delivery>;
}

export interface UserWhere {
  and?: ReadonlyArray<UserWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  email?: TextFilter | null | undefined;
  id?: IdFilter | null | undefined;
  isService?: BooleanFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: UserWhere | null | undefined;
  or?: ReadonlyArray<UserWhere> | null | undefined;
  /** Has this role. */
  role?: string | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface Webhook {
  __typename: 'Webhook';
  createdAt: string;
  /** Null for events of every type. */
  events: Array<string> | null;
  filter: string | null;
  id: string;
  url: string;
}

export interface WebhookResult {
  __typename: 'WebhookResult';
  webhook: Webhook;
  workflows: Array<Delivery>;
}

export interface WorkChange {
  __typename: 'WorkChange';
  /** The work as it is now. Null once it is gone, or no longer the caller's to see. */
  assignment: Assignment | null;
  key: string;
  kind: WorkChangeKind;
  workflowId: string;
}

export type WorkChangeKind = 'ASSIGNED' | 'OFFERED' | 'REMOVED' | 'STEP';

export interface WorkflowExecution {
  __typename: 'WorkflowExecution';
  closedAt: string | null;
  dataId: string | null;
  name: string;
  runId: string;
  startedAt: string;
  status: WorkflowStatus;
  taskQueue: string;
  workflowId: string;
}

export interface WorkflowExecutionPage {
  __typename: 'WorkflowExecutionPage';
  /** The `after` of the next page. */
  nextCursor: string | null;
  nodes: Array<WorkflowExecution>;
  totalCount: number;
}

export interface WorkflowResult {
  __typename: 'WorkflowResult';
  workflowId: string;
}

export type WorkflowStatus = 'CANCELLED' | 'COMPLETED' | 'CONTINUED_AS_NEW' | 'FAILED' | 'PAUSED' | 'RUNNING' | 'TERMINATED' | 'TIMED_OUT';

export interface Operations {
  query: {
    /** Unclaimed work that the caller's roles allow, most urgent first. */
    availableWork: { args: { first?: number | null | undefined }; result: Array<Assignment> };
    /** The open step; null when the workflow is not waiting for a person. */
    currentStep: { args: { key?: string | null | undefined; workflowId: string }; result: Step | null };
    device: { args: { id: string }; result: Device | null };
    devices: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<DeviceOrderBy> | null | undefined; search?: string | null | undefined; where?: DeviceWhere | null | undefined }; result: DeviceConnection };
    /** Those with the outcome FAILED are the dead letters. */
    eventDeliveries: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<EventDeliveryOrderBy> | null | undefined; where?: EventDeliveryWhere | null | undefined }; result: EventDeliveryConnection };
    events: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<EventOrderBy> | null | undefined; where?: EventWhere | null | undefined }; result: EventConnection };
    me: { args: Record<string, never>; result: Caller };
    /** All open work, most urgent first. Work with no due time counts as due last. */
    openWork: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<AssignmentOrderBy> | null | undefined; where?: AssignmentWhere | null | undefined }; result: AssignmentConnection };
    registrations: { args: Record<string, never>; result: Array<Registration> };
    /** The caller's own. */
    tenant: { args: Record<string, never>; result: Tenant };
    tenants: { args: Record<string, never>; result: Array<Tenant> };
    tokens: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<TokenOrderBy> | null | undefined; where?: TokenWhere | null | undefined }; result: TokenConnection };
    user: { args: { id: string }; result: User | null };
    users: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<UserOrderBy> | null | undefined; search?: string | null | undefined; where?: UserWhere | null | undefined }; result: UserConnection };
    webhooks: { args: Record<string, never>; result: Array<Webhook> };
    /** The workflow's latest run. */
    workflowExecution: { args: { workflowId: string }; result: WorkflowExecution | null };
    /** Open runs, then closed ones, newest first. On a Temporal cluster the list is a moment behind. */
    workflowExecutions: { args: { after?: string | null | undefined; dataId?: string | null | undefined; first?: number | null | undefined; name?: string | null | undefined; query?: string | null | undefined; status?: WorkflowStatus | null | undefined }; result: WorkflowExecutionPage };
  };
  mutation: {
    /** Asks the workflow to stop. It may clean up first. */
    cancelWorkflow: { args: { reason?: string | null | undefined; workflowId: string }; result: WorkflowResult };
    /** The caller's open work. */
    checkAssignedWorkflows: { args: Record<string, never>; result: Array<Assignment> };
    /** Takes that work, or the most urgent that the caller's roles allow. Null when there is none; CONFLICT when someone else has it. */
    claimWork: { args: { key?: string | null | undefined; workflowId?: string | null | undefined }; result: Assignment | null };
    /** A code to print, which signs the user in on a registered device and nowhere else. */
    createBadge: { args: { input: CreateTokenInput }; result: TokenResult };
    createDevice: { args: { input: CreateDeviceInput }; result: DeviceResult };
    /** A token with no roles, with which a device can call `signInWithBadge`. */
    createDeviceToken: { args: { input: CreateDeviceTokenInput }; result: TokenResult };
    /** `token` is that of the new tenant's first administrator. It is shown this once. */
    createTenant: { args: { input: CreateTenantInput }; result: NewTenantResult };
    /** A token with the user's roles. It is shown this once. */
    createToken: { args: { input: CreateTokenInput }; result: TokenResult };
    createUser: { args: { input: CreateUserInput }; result: UserResult };
    /** Sends later events to a URL that the operator allows, signed with `secret`, which is shown this once. */
    createWebhook: { args: { input: CreateWebhookInput }; result: NewWebhookResult };
    deleteDevice: { args: { id: string }; result: DeviceResult };
    deleteUser: { args: { id: string }; result: UserResult };
    deleteWebhook: { args: { id: string }; result: WebhookResult };
    /** Gives up a dead letter. */
    discardDelivery: { args: { id: string }; result: EventDelivery };
    publishEvent: { args: { input: PublishEventInput }; result: EventResult };
    reassignWork: { args: { input: ReassignWorkInput }; result: Assignment };
    /** Adds or replaces one workflow's registration and leaves all others alone. */
    registerWorkflow: { args: { input: RegisterWorkflowInput }; result: RegistrationResult };
    /** Hands the caller's work back to its role. A writer may do so for anyone. */
    releaseWork: { args: { key?: string | null | undefined; workflowId: string }; result: Assignment };
    /** Gives a dead letter a new set of attempts. A start is followed by the signals that missed it. */
    replayDelivery: { args: { id: string }; result: EventDelivery };
    /** How a workflow puts work on the list, changes it and takes it off. Waybill's own worker does so itself. */
    reportWork: { args: { input: ReportWorkInput }; result: boolean };
    restoreDevice: { args: { id: string }; result: DeviceResult };
    restoreUser: { args: { id: string }; result: UserResult };
    revokeToken: { args: { id: string }; result: RevocationResult };
    /** Called with a device's token. Starts a session for the badge's owner, and ends the device's last one. */
    signInWithBadge: { args: { badge: string }; result: TokenResult };
    /** Ends the caller's token if it is a session, and says whether it was. Other kinds stay valid. */
    signOut: { args: Record<string, never>; result: boolean };
    /** NOT_FOUND when the workflow is not running. */
    signalWorkflow: { args: { input: SignalWorkflowInput }; result: WorkflowResult };
    /** Starts `<name>_<data id>`, with a new UUID where there is no data id. CONFLICT when that is running. */
    startWorkflow: { args: { input: StartWorkflowInput }; result: StartWorkflowResult };
    /** Asks a workflow which work it has on offer, and lists that. It is needed after a closed run is reset. */
    syncWork: { args: { workflowId: string }; result: Array<Assignment> };
    /** Later events no longer start or signal the workflow. Its runs go on. */
    unregisterWorkflow: { args: { name: string }; result: RegistrationResult };
    updateDevice: { args: { input: UpdateDeviceInput }; result: DeviceResult };
    /** Changes the caller's own. */
    updateTenant: { args: { input: UpdateTenantInput }; result: TenantResult };
    updateUser: { args: { input: UpdateUserInput }; result: UserResult };
    /** Answers the open step and returns the next one. Repeating an accepted answer returns its first result and changes nothing; a different answer to a step that is over is STALE_STEP. */
    userDataInput: { args: { input: UserDataInput }; result: StepResult };
  };
  subscription: {
    /** Fires when the caller's work, its step, or the work that they could claim changes. */
    workChanged: { args: { all?: boolean | null | undefined }; result: WorkChange };
  };
}

export const argumentTypes: Record<keyof Operations, Record<string, Record<string, string>>> = {
  query: {
    availableWork: { first: 'Int' },
    currentStep: { key: 'String', workflowId: 'ID!' },
    device: { id: 'ID!' },
    devices: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[DeviceOrderBy!]', search: 'String', where: 'DeviceWhere' },
    eventDeliveries: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[EventDeliveryOrderBy!]', where: 'EventDeliveryWhere' },
    events: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[EventOrderBy!]', where: 'EventWhere' },
    me: { },
    openWork: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[AssignmentOrderBy!]', where: 'AssignmentWhere' },
    registrations: { },
    tenant: { },
    tenants: { },
    tokens: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[TokenOrderBy!]', where: 'TokenWhere' },
    user: { id: 'ID!' },
    users: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[UserOrderBy!]', search: 'String', where: 'UserWhere' },
    webhooks: { },
    workflowExecution: { workflowId: 'ID!' },
    workflowExecutions: { after: 'String', dataId: 'ID', first: 'Int', name: 'String', query: 'String', status: 'WorkflowStatus' },
  },
  mutation: {
    cancelWorkflow: { reason: 'String', workflowId: 'ID!' },
    checkAssignedWorkflows: { },
    claimWork: { key: 'String', workflowId: 'ID' },
    createBadge: { input: 'CreateTokenInput!' },
    createDevice: { input: 'CreateDeviceInput!' },
    createDeviceToken: { input: 'CreateDeviceTokenInput!' },
    createTenant: { input: 'CreateTenantInput!' },
    createToken: { input: 'CreateTokenInput!' },
    createUser: { input: 'CreateUserInput!' },
    createWebhook: { input: 'CreateWebhookInput!' },
    deleteDevice: { id: 'ID!' },
    deleteUser: { id: 'ID!' },
    deleteWebhook: { id: 'ID!' },
    discardDelivery: { id: 'ID!' },
    publishEvent: { input: 'PublishEventInput!' },
    reassignWork: { input: 'ReassignWorkInput!' },
    registerWorkflow: { input: 'RegisterWorkflowInput!' },
    releaseWork: { key: 'String', workflowId: 'ID!' },
    replayDelivery: { id: 'ID!' },
    reportWork: { input: 'ReportWorkInput!' },
    restoreDevice: { id: 'ID!' },
    restoreUser: { id: 'ID!' },
    revokeToken: { id: 'ID!' },
    signInWithBadge: { badge: 'String!' },
    signOut: { },
    signalWorkflow: { input: 'SignalWorkflowInput!' },
    startWorkflow: { input: 'StartWorkflowInput!' },
    syncWork: { workflowId: 'ID!' },
    unregisterWorkflow: { name: 'String!' },
    updateDevice: { input: 'UpdateDeviceInput!' },
    updateTenant: { input: 'UpdateTenantInput!' },
    updateUser: { input: 'UpdateUserInput!' },
    userDataInput: { input: 'UserDataInput!' },
  },
  subscription: {
    workChanged: { all: 'Boolean' },
  },
};
