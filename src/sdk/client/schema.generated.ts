// Written by `npm run schema`. Do not edit.

/** The most picked items that make up 80% of the last 90 days' picks are A, the next 15% B, and the rest C. */
export type AbcClass = 'A' | 'B' | 'C';

export interface AdjustStockInput {
  /** Adjusts the stock that is blocked for this reason. */
  blockReason?: string | null | undefined;
  expiresOn?: string | null | undefined;
  location: string;
  lot?: string | null | undefined;
  /** Negative removes. */
  quantity: string | number;
  reason: string;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

export interface AllocateInput {
  /** Codes of locations to take nothing from, nor from anything below them. */
  excludeLocations?: ReadonlyArray<string> | null | undefined;
  id: string;
}

export interface AssignSsccInput {
  /** Your GS1 company prefix. */
  companyPrefix: string;
  /** The container's code or its SSCC. */
  container: string;
  /** The first digit. Default: 0. */
  extensionDigit?: number | null | undefined;
}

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
  /** Null for work that people of every site may claim. */
  siteId: string | null;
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

export type AssignmentField = 'assigneeId' | 'claimedAt' | 'dueAt' | 'offeredAt' | 'priority' | 'role' | 'siteId' | 'workflowId' | 'workflowName';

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
  siteId?: IdFilter | null | undefined;
  workflowId?: IdFilter | null | undefined;
  workflowName?: TextFilter | null | undefined;
}

export interface Attachment {
  __typename: 'Attachment';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  entity: 'Attachment' | 'Customer' | 'Device' | 'InboundDelivery' | 'Item' | 'Location' | 'Order' | 'PutAway' | 'ReplenishmentOrder' | 'ReplenishmentRule' | 'Site' | 'StockCount' | 'Supplier' | 'User';
  entityId: string;
  id: string;
  mediaType: string;
  name: string;
  /** Where to GET the content, with a token. */
  path: string;
  sha256: string;
  sizeBytes: number;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface AttachmentConnection {
  __typename: 'AttachmentConnection';
  edges: Array<AttachmentEdge>;
  nodes: Array<Attachment>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface AttachmentEdge {
  __typename: 'AttachmentEdge';
  cursor: string;
  node: Attachment;
}

export type AttachmentField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'entity' | 'entityId' | 'id' | 'mediaType' | 'name' | 'sizeBytes' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface AttachmentOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: AttachmentField | null | undefined;
}

export interface AttachmentResult {
  __typename: 'AttachmentResult';
  attachment: Attachment;
  workflows: Array<Delivery>;
}

export interface AttachmentWhere {
  and?: ReadonlyArray<AttachmentWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  entity?: TextFilter | null | undefined;
  entityId?: IdFilter | null | undefined;
  id?: IdFilter | null | undefined;
  mediaType?: TextFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: AttachmentWhere | null | undefined;
  or?: ReadonlyArray<AttachmentWhere> | null | undefined;
  sizeBytes?: IntFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

/** What one location holds of one item, lot and serial number, free or blocked for one reason. */
export interface Balance {
  __typename: 'Balance';
  available: string;
  /** Its own, or else its lot's. */
  blockReason: string | null;
  expiresOn: string | null;
  id: string;
  item: Item;
  /** The location's code. */
  location: string;
  locationDetails: Location;
  lot: string | null;
  onHand: string;
  receivedOn: string;
  reserved: string;
  serial: string | null;
  sku: string;
}

export interface BalanceConnection {
  __typename: 'BalanceConnection';
  edges: Array<BalanceEdge>;
  nodes: Array<Balance>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface BalanceEdge {
  __typename: 'BalanceEdge';
  cursor: string;
  node: Balance;
}

export type BalanceField = 'allocatable' | 'blockReason' | 'expiresOn' | 'itemId' | 'location' | 'locationId' | 'lot' | 'onHand' | 'receivedOn' | 'reserved' | 'serial' | 'sku' | 'walk';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface BalanceOrderBy {
  direction?: Direction | null | undefined;
  field?: BalanceField | null | undefined;
}

export interface BalanceWhere {
  allocatable?: BooleanFilter | null | undefined;
  and?: ReadonlyArray<BalanceWhere> | null | undefined;
  blockReason?: TextFilter | null | undefined;
  expiresOn?: DateFilter | null | undefined;
  itemId?: IdFilter | null | undefined;
  location?: TextFilter | null | undefined;
  locationId?: IdFilter | null | undefined;
  lot?: TextFilter | null | undefined;
  not?: BalanceWhere | null | undefined;
  onHand?: QuantityFilter | null | undefined;
  or?: ReadonlyArray<BalanceWhere> | null | undefined;
  receivedOn?: DateFilter | null | undefined;
  reserved?: QuantityFilter | null | undefined;
  serial?: TextFilter | null | undefined;
  sku?: TextFilter | null | undefined;
  /** Is at the location with this code, or anywhere below it. */
  within?: string | null | undefined;
}

export interface BlockStockInput {
  blockReason: string;
  expiresOn?: string | null | undefined;
  location: string;
  lot?: string | null | undefined;
  quantity: string | number;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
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

export interface CancelMovementInput {
  id: string;
  reason?: string | null | undefined;
}

export interface CompleteStockCountInput {
  id: string;
  /** All that was found, blocked or not. What is left out was not there. */
  lines: ReadonlyArray<CountLineInput>;
  reason?: string | null | undefined;
}

export interface CountLine {
  __typename: 'CountLine';
  counted: string;
  difference: string;
  expected: string;
  expiresOn: string | null;
  lot: string | null;
  serial: string | null;
  sku: string;
}

export interface CountLineInput {
  expiresOn?: string | null | undefined;
  lot?: string | null | undefined;
  quantity: string | number;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

/** After STOCK_MOVED or BEING_PICKED, some items have to be counted again. The others stand. */
export type CountOutcome = 'AWAITS_APPROVAL' | 'BEING_PICKED' | 'BOOKED' | 'STOCK_MOVED';

/** A count needs approval if an item's differences exceed both tolerances. */
export interface CountPolicy {
  __typename: 'CountPolicy';
  /** The days after which a location of class A is due for a cycle count. */
  daysForA: number;
  daysForB: number;
  daysForC: number;
  /** Of what the books have of the item in the location. */
  tolerancePercent: number;
  /** In the item's own unit. */
  toleranceQuantity: string;
}

export interface CountPolicyResult {
  __typename: 'CountPolicyResult';
  countPolicy: CountPolicy;
  workflows: Array<Delivery>;
}

export interface CountVerdict {
  __typename: 'CountVerdict';
  outcome: 'AWAITS_APPROVAL' | 'BEING_PICKED' | 'BOOKED' | 'STOCK_MOVED';
  /** The items to count again. */
  skus: Array<string>;
  stockCount: StockCount;
}

export interface CountVerdictResult {
  __typename: 'CountVerdictResult';
  verdict: CountVerdict;
  workflows: Array<Delivery>;
}

export interface CreateAttachmentInput {
  /** Base64. A file too large for a GraphQL request goes to `POST /attachments`. */
  content: string;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  entity: EntityType;
  entityId: string;
  mediaType: string;
  name: string;
}

export interface CreateCustomerInput {
  address?: string | null | undefined;
  code: string;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  name: string;
  phone?: string | null | undefined;
}

export interface CreateCycleCountsInput {
  /** Default: 20. */
  limit?: number | null | undefined;
  /** Only this location and those below it. */
  location?: string | null | undefined;
  /** Default: 4. */
  priority?: number | null | undefined;
}

export interface CreateDataTypeInput {
  description?: string | null | undefined;
  entity: EntityType;
  /** Applies to data that is given without a `dataType`. */
  isDefault?: boolean | null | undefined;
  name: string;
  /** JSON Schema, in the 2020-12 dialect. */
  schema: unknown;
  /** JSON Pointers to values that no two entities of this type may share. */
  unique?: ReadonlyArray<string> | null | undefined;
}

export interface CreateDeviceInput {
  data?: unknown;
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

export interface CreateInboundDeliveryInput {
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  expectedOn?: string | null | undefined;
  lines: ReadonlyArray<InboundLineInput>;
  /** The code of the location that it arrives at. */
  location?: string | null | undefined;
  reference: string;
  /** The site's code. Default: its location's site, or else the first. */
  site?: string | null | undefined;
  /** The supplier's code. */
  supplier?: string | null | undefined;
}

export interface CreateItemInput {
  barcodes?: ReadonlyArray<string> | null | undefined;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  description?: string | null | undefined;
  name: string;
  packs?: ReadonlyArray<PackInput> | null | undefined;
  sku: string;
  /** Stock must have an expiry date. */
  tracksExpiry?: boolean | null | undefined;
  /** Stock must have a lot. */
  tracksLots?: boolean | null | undefined;
  /** Each piece has a serial number. */
  tracksSerials?: boolean | null | undefined;
  /** What quantities count. Default: `each`. */
  unit?: string | null | undefined;
  /** Refuses a fraction of its unit. Default: false. */
  wholeUnits?: boolean | null | undefined;
}

export interface CreateLocationInput {
  /** How many containers may stand in it. Default: any number. */
  capacity?: number | null | undefined;
  code: string;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  /** Default: BIN, or STAGING for the code `STAGING`. */
  kind?: LocationKind | null | undefined;
  name?: string | null | undefined;
  /** The code of the location that holds it. */
  parent?: string | null | undefined;
  /** False is short for the role RESERVE, and true for PICK_FACE. */
  pickable?: boolean | null | undefined;
  /** Default: PICK_FACE. */
  role?: LocationRole | null | undefined;
  /** The site's code. Default: its parent's site, or else the first. */
  site?: string | null | undefined;
  /** For a CONTAINER. Once given, it cannot be changed. */
  sscc?: string | null | undefined;
  /** Lower is reached sooner. Default: the nearest ancestor's. Ties go by code. */
  walkOrder?: number | null | undefined;
  /** With `y`, where one stands to reach it, in metres. */
  x?: number | null | undefined;
  y?: number | null | undefined;
}

/** `priority` runs from 1 (most urgent) to 5; default 3. */
export interface CreateOrderInput {
  /** The customer's code. */
  customer?: string | null | undefined;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  dueAt?: string | null | undefined;
  /** A held order reserves nothing and is offered to nobody, until `unholdOrder`. */
  hold?: boolean | null | undefined;
  lines: ReadonlyArray<OrderLineInput>;
  priority?: number | null | undefined;
  reference: string;
  /** No picker is sent until everything is reserved, and the order ships only when everything is picked. */
  shipComplete?: boolean | null | undefined;
  /** The site's code. Default: the first site. */
  site?: string | null | undefined;
}

export interface CreateReplenishmentOrderInput {
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  location: string;
  priority?: number | null | undefined;
  quantity: string | number;
  sku: string;
}

export interface CreateReplenishmentRuleInput {
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  location: string;
  maximum: string | number;
  minimum: string | number;
  sku: string;
}

export interface CreateSiteInput {
  code: string;
  /** Aisles run along y. These are the y values, in metres, at which one can change aisle. */
  crossAisles?: ReadonlyArray<number> | null | undefined;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  name?: string | null | undefined;
}

export interface CreateStockCountInput {
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  location: string;
  priority?: number | null | undefined;
  /** Counts only this item. Default: everything in the location. */
  sku?: string | null | undefined;
}

export interface CreateSupplierInput {
  address?: string | null | undefined;
  code: string;
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  name: string;
  phone?: string | null | undefined;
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
  data?: unknown;
  /** The data type that `data` must fit. Default: the entity's default, if any. */
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  name: string;
  roles: ReadonlyArray<string>;
  /** The code of the site whose work the user does. Null means every site. */
  site?: string | null | undefined;
}

export interface CreateWebhookInput {
  /** The types of event to send. Default: all. */
  events?: ReadonlyArray<string> | null | undefined;
  /** FEEL over `before` and `after`. */
  filter?: string | null | undefined;
  url: string;
}

export interface Customer {
  __typename: 'Customer';
  address: string | null;
  attachments: Array<Attachment>;
  code: string;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  email: string | null;
  id: string;
  name: string;
  phone: string | null;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface CustomerConnection {
  __typename: 'CustomerConnection';
  edges: Array<CustomerEdge>;
  nodes: Array<Customer>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface CustomerEdge {
  __typename: 'CustomerEdge';
  cursor: string;
  node: Customer;
}

export type CustomerField = 'code' | 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'email' | 'id' | 'name' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface CustomerOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: CustomerField | null | undefined;
}

export interface CustomerResult {
  __typename: 'CustomerResult';
  customer: Customer;
  workflows: Array<Delivery>;
}

export interface CustomerWhere {
  and?: ReadonlyArray<CustomerWhere> | null | undefined;
  code?: TextFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  email?: TextFilter | null | undefined;
  id?: IdFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: CustomerWhere | null | undefined;
  or?: ReadonlyArray<CustomerWhere> | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

/** Compares the custom data at a JSON Pointer. Values of different types never match. */
export interface DataFilter {
  /** Ignores case. */
  contains?: string | null | undefined;
  eq?: unknown;
  gt?: unknown;
  gte?: unknown;
  in?: ReadonlyArray<unknown> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: unknown;
  lte?: unknown;
  ne?: unknown;
  path: string;
  startsWith?: string | null | undefined;
}

/** Rules for the custom data of one kind of entity. */
export interface DataType {
  __typename: 'DataType';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  description: string | null;
  entity: 'Attachment' | 'Customer' | 'Device' | 'InboundDelivery' | 'Item' | 'Location' | 'Order' | 'PutAway' | 'ReplenishmentOrder' | 'ReplenishmentRule' | 'Site' | 'StockCount' | 'Supplier' | 'User';
  id: string;
  isDefault: boolean;
  name: string;
  schema: unknown;
  unique: Array<string>;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface DataTypeConnection {
  __typename: 'DataTypeConnection';
  edges: Array<DataTypeEdge>;
  nodes: Array<DataType>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface DataTypeEdge {
  __typename: 'DataTypeEdge';
  cursor: string;
  node: DataType;
}

export type DataTypeField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'entity' | 'id' | 'isDefault' | 'name' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface DataTypeOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: DataTypeField | null | undefined;
}

export interface DataTypeResult {
  __typename: 'DataTypeResult';
  dataType: DataType;
  workflows: Array<Delivery>;
}

export interface DataTypeWhere {
  and?: ReadonlyArray<DataTypeWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  entity?: EntityTypeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  isDefault?: BooleanFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: DataTypeWhere | null | undefined;
  or?: ReadonlyArray<DataTypeWhere> | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface DateFilter {
  eq?: string | null | undefined;
  gt?: string | null | undefined;
  gte?: string | null | undefined;
  in?: ReadonlyArray<string> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: string | null | undefined;
  lte?: string | null | undefined;
  ne?: string | null | undefined;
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
  outcome: 'ALREADY_RUNNING' | 'DELIVERED' | 'DISCARDED' | 'FAILED' | 'NOT_RUNNING' | 'PENDING' | 'SIGNALLED' | 'STARTED';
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
  attachments: Array<Attachment>;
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

export interface DueCount {
  __typename: 'DueCount';
  class: 'A' | 'B' | 'C';
  lastCountedAt: string | null;
  /** The location's code. */
  location: string;
}

export interface EnsureDockInput {
  site: string;
}

/** Something that is created, updated and softly deleted. The `...By` fields are ids of users. */
export interface Entity {
  attachments: Array<Attachment>;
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

export type EntityType = 'Attachment' | 'Customer' | 'Device' | 'InboundDelivery' | 'Item' | 'Location' | 'Order' | 'PutAway' | 'ReplenishmentOrder' | 'ReplenishmentRule' | 'Site' | 'StockCount' | 'Supplier' | 'User';

export interface EntityTypeFilter {
  eq?: EntityType | null | undefined;
  in?: ReadonlyArray<EntityType> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: EntityType | null | undefined;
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
  kind: 'INTERMEDIATE' | 'START' | 'WEBHOOK';
  nextAttemptAt: string | null;
  outcome: 'ALREADY_RUNNING' | 'DELIVERED' | 'DISCARDED' | 'FAILED' | 'NOT_RUNNING' | 'PENDING' | 'SIGNALLED' | 'STARTED';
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

export interface ExecuteMovementInput {
  /** Blocks the rest as `MISSING`, until its location is counted. */
  blockRest?: boolean | null | undefined;
  /** Takes the goods onto the carrier with this code, which is made if it is new. A further movement then holds them there. A carrier whose code is a workflow's id passes on and ends with that workflow's work. */
  carrier?: string | null | undefined;
  id: string;
  /** What was moved. Default: all. The rest is released. */
  quantity?: string | number | null | undefined;
  reason?: string | null | undefined;
  /** The piece that was taken, if another free one of the same lot and location. */
  serial?: string | null | undefined;
  /** Where it was put, if not where it was planned to go. */
  to?: string | null | undefined;
}

export interface GoodsInput {
  expiresOn?: string | null | undefined;
  lot?: string | null | undefined;
  quantity: string | number;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

export interface IdFilter {
  eq?: string | null | undefined;
  in?: ReadonlyArray<string> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: string | null | undefined;
}

export interface InboundDelivery {
  __typename: 'InboundDelivery';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  expectedOn: string | null;
  id: string;
  lines: Array<InboundLine>;
  /** The code of the location that it arrives at. */
  location: string | null;
  reference: string;
  site: Site;
  status: 'CANCELLED' | 'CLOSED' | 'EXPECTED' | 'RECEIVING';
  supplier: Supplier | null;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface InboundDeliveryConnection {
  __typename: 'InboundDeliveryConnection';
  edges: Array<InboundDeliveryEdge>;
  nodes: Array<InboundDelivery>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface InboundDeliveryEdge {
  __typename: 'InboundDeliveryEdge';
  cursor: string;
  node: InboundDelivery;
}

export type InboundDeliveryField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'expectedOn' | 'id' | 'location' | 'reference' | 'siteId' | 'status' | 'supplierId' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface InboundDeliveryOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: InboundDeliveryField | null | undefined;
}

export interface InboundDeliveryResult {
  __typename: 'InboundDeliveryResult';
  inboundDelivery: InboundDelivery;
  workflows: Array<Delivery>;
}

export type InboundDeliveryStatus = 'CANCELLED' | 'CLOSED' | 'EXPECTED' | 'RECEIVING';

export interface InboundDeliveryStatusFilter {
  eq?: InboundDeliveryStatus | null | undefined;
  in?: ReadonlyArray<InboundDeliveryStatus> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: InboundDeliveryStatus | null | undefined;
}

export interface InboundDeliveryWhere {
  and?: ReadonlyArray<InboundDeliveryWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  expectedOn?: DateFilter | null | undefined;
  id?: IdFilter | null | undefined;
  location?: TextFilter | null | undefined;
  not?: InboundDeliveryWhere | null | undefined;
  or?: ReadonlyArray<InboundDeliveryWhere> | null | undefined;
  reference?: TextFilter | null | undefined;
  siteId?: IdFilter | null | undefined;
  /** Has a line for this SKU. */
  sku?: string | null | undefined;
  /** Announces the container with this SSCC. */
  sscc?: string | null | undefined;
  status?: InboundDeliveryStatusFilter | null | undefined;
  supplierId?: IdFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface InboundLine {
  __typename: 'InboundLine';
  expiresOn: string | null;
  item: Item;
  lot: string | null;
  number: number;
  /** What was announced, in the item's own unit. */
  quantity: string;
  received: string;
  remaining: string;
  sku: string;
  /** The pallet or carton that it comes on. */
  sscc: string | null;
}

export interface InboundLineInput {
  expiresOn?: string | null | undefined;
  lot?: string | null | undefined;
  quantity: string | number;
  sku: string;
  /** The pallet or carton that it comes on. */
  sscc?: string | null | undefined;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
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

export interface Item {
  __typename: 'Item';
  attachments: Array<Attachment>;
  barcodes: Array<string>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  description: string | null;
  id: string;
  name: string;
  packs: Array<Pack>;
  sku: string;
  /** In the whole warehouse. */
  stock: Stock;
  tracksExpiry: boolean;
  tracksLots: boolean;
  tracksSerials: boolean;
  unit: string;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
  /** True if a fraction of its unit is refused. */
  wholeUnits: boolean;
}

export interface ItemConnection {
  __typename: 'ItemConnection';
  edges: Array<ItemEdge>;
  nodes: Array<Item>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface ItemEdge {
  __typename: 'ItemEdge';
  cursor: string;
  node: Item;
}

export type ItemField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'name' | 'sku' | 'tracksExpiry' | 'tracksLots' | 'tracksSerials' | 'unit' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface ItemOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: ItemField | null | undefined;
}

export interface ItemResult {
  __typename: 'ItemResult';
  item: Item;
  workflows: Array<Delivery>;
}

export interface ItemStock {
  __typename: 'ItemStock';
  /** What a new order could reserve now: the available stock in pick faces. */
  allocatable: string;
  available: string;
  /** Blocked, and not reserved. */
  blocked: string;
  /** Past its expiry day, and neither reserved nor blocked. */
  expired: string;
  item: Item;
  /** The sum of `reserved`, `available`, `blocked` and `expired`. */
  onHand: string;
  /** Held by planned movements. Picked goods are held until they are shipped. */
  reserved: string;
  sku: string;
}

export interface ItemWhere {
  and?: ReadonlyArray<ItemWhere> | null | undefined;
  /** Has this barcode, itself or on a pack. A GTIN matches however it is padded. */
  barcode?: string | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: ItemWhere | null | undefined;
  or?: ReadonlyArray<ItemWhere> | null | undefined;
  sku?: TextFilter | null | undefined;
  tracksExpiry?: BooleanFilter | null | undefined;
  tracksLots?: BooleanFilter | null | undefined;
  tracksSerials?: BooleanFilter | null | undefined;
  unit?: TextFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

/** One change to one balance. Entries are never changed or removed. */
export interface LedgerEntry {
  __typename: 'LedgerEntry';
  /** The id of the user whose token booked it. */
  actor: string;
  blockReason: string | null;
  /** The order, inbound delivery, replenishment order or count that it was for. */
  documentId: string | null;
  expiresOn: string | null;
  id: string;
  item: Item;
  kind: 'ADJUST' | 'BLOCK' | 'CARRY' | 'COUNT' | 'LOAD' | 'PICK' | 'RECEIVE' | 'RELEASE' | 'REPLENISH' | 'RESERVE' | 'SHIP' | 'TRANSFER' | 'UNBLOCK' | 'UNLOAD';
  /** The location's code. */
  location: string;
  locationDetails: Location;
  lot: string | null;
  movementId: string | null;
  /** The id of the person whose work it was, if a workflow booked it for them. */
  onBehalfOf: string | null;
  /** The change in what is on hand. */
  quantity: string;
  reason: string | null;
  /** The change in what is reserved. */
  reserved: string;
  serial: string | null;
  sku: string;
  time: string;
  /** Who did it: that person, or else the actor. */
  user: User | null;
}

export interface LedgerEntryConnection {
  __typename: 'LedgerEntryConnection';
  edges: Array<LedgerEntryEdge>;
  nodes: Array<LedgerEntry>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface LedgerEntryEdge {
  __typename: 'LedgerEntryEdge';
  cursor: string;
  node: LedgerEntry;
}

export type LedgerEntryField = 'actor' | 'documentId' | 'itemId' | 'kind' | 'location' | 'locationId' | 'lot' | 'lotId' | 'movementId' | 'onBehalfOf' | 'quantity' | 'reason' | 'serial' | 'sku' | 'time';

/** RESERVE and RELEASE change only what is reserved. CARRY changes nothing: the container moved. LOAD and UNLOAD are a carrier's side of taking goods and putting them down. */
export type LedgerEntryKind = 'ADJUST' | 'BLOCK' | 'CARRY' | 'COUNT' | 'LOAD' | 'PICK' | 'RECEIVE' | 'RELEASE' | 'REPLENISH' | 'RESERVE' | 'SHIP' | 'TRANSFER' | 'UNBLOCK' | 'UNLOAD';

export interface LedgerEntryKindFilter {
  eq?: LedgerEntryKind | null | undefined;
  in?: ReadonlyArray<LedgerEntryKind> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: LedgerEntryKind | null | undefined;
}

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface LedgerEntryOrderBy {
  direction?: Direction | null | undefined;
  field?: LedgerEntryField | null | undefined;
}

export interface LedgerEntryWhere {
  actor?: IdFilter | null | undefined;
  and?: ReadonlyArray<LedgerEntryWhere> | null | undefined;
  documentId?: IdFilter | null | undefined;
  itemId?: IdFilter | null | undefined;
  kind?: LedgerEntryKindFilter | null | undefined;
  location?: TextFilter | null | undefined;
  locationId?: IdFilter | null | undefined;
  lot?: TextFilter | null | undefined;
  lotId?: IdFilter | null | undefined;
  movementId?: IdFilter | null | undefined;
  not?: LedgerEntryWhere | null | undefined;
  onBehalfOf?: IdFilter | null | undefined;
  or?: ReadonlyArray<LedgerEntryWhere> | null | undefined;
  quantity?: QuantityFilter | null | undefined;
  reason?: TextFilter | null | undefined;
  serial?: TextFilter | null | undefined;
  sku?: TextFilter | null | undefined;
  time?: DateTimeFilter | null | undefined;
  /** Is at the location with this code, or anywhere below it. */
  within?: string | null | undefined;
}

export interface Location {
  __typename: 'Location';
  /** False if it or an ancestor is a dock, is staging or is not pickable. */
  allocatable: boolean;
  attachments: Array<Attachment>;
  /** How many containers may stand in it. */
  capacity: number | null;
  childCount: number;
  code: string;
  /** The totals of each item here and below, by SKU. */
  contents: Array<ItemStock>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  /** False if it or an ancestor is a dock, is staging or has the role HOLD. */
  feedsRefills: boolean;
  id: string;
  /** True if it holds neither stock nor another location. */
  isEmpty: boolean;
  kind: 'AREA' | 'BIN' | 'CARRIER' | 'CONTAINER' | 'DOCK' | 'STAGING' | 'TRANSIT';
  name: string | null;
  parent: Location | null;
  /** True if its own role is PICK_FACE. */
  pickable: boolean;
  role: 'HOLD' | 'PICK_FACE' | 'RESERVE';
  site: Site;
  /** For a container, the code of the fixed place that it stands in, however deep it is nested. */
  slot: string | null;
  sscc: string | null;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
  walkOrder: number | null;
  x: number | null;
  y: number | null;
}

export interface LocationConnection {
  __typename: 'LocationConnection';
  edges: Array<LocationEdge>;
  nodes: Array<Location>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface LocationEdge {
  __typename: 'LocationEdge';
  cursor: string;
  node: Location;
}

export type LocationField = 'allocatable' | 'code' | 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'kind' | 'name' | 'parentId' | 'role' | 'siteId' | 'sscc' | 'updatedAt' | 'updatedBy' | 'walk' | 'walkOrder';

/** A CONTAINER, such as a pallet, moves with its contents. TRANSIT holds what is on its way to a site. Nothing is allocated from there, from a DOCK or from STAGING. A CARRIER holds what a person has taken and not yet put down. */
export type LocationKind = 'AREA' | 'BIN' | 'CARRIER' | 'CONTAINER' | 'DOCK' | 'STAGING' | 'TRANSIT';

export interface LocationKindFilter {
  eq?: LocationKind | null | undefined;
  in?: ReadonlyArray<LocationKind> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: LocationKind | null | undefined;
}

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface LocationOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: LocationField | null | undefined;
}

export interface LocationResult {
  __typename: 'LocationResult';
  location: Location;
  workflows: Array<Delivery>;
}

/** Orders take from a PICK_FACE. A RESERVE feeds only refills, and a HOLD feeds nothing. The strictest role among a location and its ancestors applies. */
export type LocationRole = 'HOLD' | 'PICK_FACE' | 'RESERVE';

export interface LocationRoleFilter {
  eq?: LocationRole | null | undefined;
  in?: ReadonlyArray<LocationRole> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: LocationRole | null | undefined;
}

export interface LocationWhere {
  allocatable?: BooleanFilter | null | undefined;
  and?: ReadonlyArray<LocationWhere> | null | undefined;
  code?: TextFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  kind?: LocationKindFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: LocationWhere | null | undefined;
  or?: ReadonlyArray<LocationWhere> | null | undefined;
  parentId?: IdFilter | null | undefined;
  role?: LocationRoleFilter | null | undefined;
  siteId?: IdFilter | null | undefined;
  sscc?: TextFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
  walkOrder?: IntFilter | null | undefined;
  /** Is at the location with this code, or anywhere below it. */
  within?: string | null | undefined;
}

export interface Lot {
  __typename: 'Lot';
  blockReason: string | null;
  /** Null for stock that has only an expiry date. */
  code: string | null;
  createdAt: string;
  expiresOn: string | null;
  id: string;
  item: Item;
  sku: string;
  stock: Stock;
}

export interface LotConnection {
  __typename: 'LotConnection';
  edges: Array<LotEdge>;
  nodes: Array<Lot>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface LotEdge {
  __typename: 'LotEdge';
  cursor: string;
  node: Lot;
}

export type LotField = 'blockReason' | 'code' | 'createdAt' | 'expiresOn' | 'id' | 'itemId' | 'sku';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface LotOrderBy {
  direction?: Direction | null | undefined;
  field?: LotField | null | undefined;
}

export interface LotResult {
  __typename: 'LotResult';
  lot: Lot;
  workflows: Array<Delivery>;
}

export interface LotWhere {
  and?: ReadonlyArray<LotWhere> | null | undefined;
  blockReason?: TextFilter | null | undefined;
  code?: TextFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  expiresOn?: DateFilter | null | undefined;
  id?: IdFilter | null | undefined;
  itemId?: IdFilter | null | undefined;
  not?: LotWhere | null | undefined;
  or?: ReadonlyArray<LotWhere> | null | undefined;
  sku?: TextFilter | null | undefined;
}

export interface ManualStart {
  __typename: 'ManualStart';
  roles: Array<string>;
  title: unknown;
}

export interface ManualStartInput {
  roles: ReadonlyArray<string>;
  /** A text, or one for each language: `{ en, de }`. */
  title: unknown;
}

export interface MoveContainerInput {
  /** The container's code or its SSCC. */
  container: string;
  to: string;
}

export interface MoveStockInput {
  /** Moves the stock that is blocked for this reason. */
  blockReason?: string | null | undefined;
  expiresOn?: string | null | undefined;
  from: string;
  lot?: string | null | undefined;
  quantity: string | number;
  reason?: string | null | undefined;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  to: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

/** Stock that is to move, or has. While it is PLANNED, its quantity is reserved. */
export interface Movement {
  __typename: 'Movement';
  closedAt: string | null;
  closedBy: string | null;
  createdAt: string;
  createdBy: string;
  /** The order or replenishment order it is for. */
  documentId: string | null;
  expiresOn: string | null;
  /** A location's code. */
  from: string;
  id: string;
  /** True if `from` is a carrier. */
  isCarried: boolean;
  item: Item;
  kind: 'PICK' | 'PUT_BACK' | 'REPLENISH' | 'SHIP' | 'TRANSFER';
  /** The number of the order's line. */
  line: number | null;
  lot: string | null;
  moved: string;
  /** What was planned. */
  quantity: string;
  reason: string | null;
  serial: string | null;
  sku: string;
  /** The code of the location where `from` stands, if that is a container, and otherwise `from`. */
  slot: string;
  status: 'CANCELLED' | 'EXECUTED' | 'PLANNED' | 'REQUESTED';
  /** A location's code. Null for a shipment, unless its goods are on a carrier on their way to staging. */
  to: string | null;
}

export interface MovementConnection {
  __typename: 'MovementConnection';
  edges: Array<MovementEdge>;
  nodes: Array<Movement>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface MovementEdge {
  __typename: 'MovementEdge';
  cursor: string;
  node: Movement;
}

export type MovementField = 'closedAt' | 'closedBy' | 'createdAt' | 'documentId' | 'from' | 'id' | 'itemId' | 'kind' | 'lot' | 'quantity' | 'serial' | 'sku' | 'status' | 'to' | 'walk';

/** An executed PICK plans a SHIP, which keeps the goods reserved until the order is shipped. A PUT_BACK returns goods that were taken and are no longer wanted. */
export type MovementKind = 'PICK' | 'PUT_BACK' | 'REPLENISH' | 'SHIP' | 'TRANSFER';

export interface MovementKindFilter {
  eq?: MovementKind | null | undefined;
  in?: ReadonlyArray<MovementKind> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: MovementKind | null | undefined;
}

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface MovementOrderBy {
  direction?: Direction | null | undefined;
  field?: MovementField | null | undefined;
}

export interface MovementResult {
  __typename: 'MovementResult';
  movement: Movement;
  workflows: Array<Delivery>;
}

/** An open PUT_BACK is REQUESTED. Unlike a PLANNED movement, it reserves nothing. */
export type MovementStatus = 'CANCELLED' | 'EXECUTED' | 'PLANNED' | 'REQUESTED';

export interface MovementStatusFilter {
  eq?: MovementStatus | null | undefined;
  in?: ReadonlyArray<MovementStatus> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: MovementStatus | null | undefined;
}

export interface MovementWhere {
  and?: ReadonlyArray<MovementWhere> | null | undefined;
  closedAt?: DateTimeFilter | null | undefined;
  closedBy?: IdFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  documentId?: IdFilter | null | undefined;
  from?: TextFilter | null | undefined;
  id?: IdFilter | null | undefined;
  itemId?: IdFilter | null | undefined;
  kind?: MovementKindFilter | null | undefined;
  lot?: TextFilter | null | undefined;
  not?: MovementWhere | null | undefined;
  or?: ReadonlyArray<MovementWhere> | null | undefined;
  quantity?: QuantityFilter | null | undefined;
  serial?: TextFilter | null | undefined;
  sku?: TextFilter | null | undefined;
  status?: MovementStatusFilter | null | undefined;
  to?: TextFilter | null | undefined;
}

export interface MovementsResult {
  __typename: 'MovementsResult';
  movements: Array<Movement>;
  workflows: Array<Delivery>;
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

export interface Order {
  __typename: 'Order';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  customer: Customer | null;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  dueAt: string | null;
  held: boolean;
  id: string;
  lines: Array<OrderLine>;
  movements: Array<Movement>;
  /** What is still to be picked, in walking order. */
  picks: Array<Movement>;
  priority: number;
  /** Something is reserved, and the order is not waiting to be complete. */
  readyToPick: boolean;
  reference: string;
  shipComplete: boolean;
  shippedAt: string | null;
  site: Site;
  status: 'CANCELLED' | 'OPEN' | 'PICKED' | 'PICKING' | 'SHIPPED';
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface OrderConnection {
  __typename: 'OrderConnection';
  edges: Array<OrderEdge>;
  nodes: Array<Order>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface OrderEdge {
  __typename: 'OrderEdge';
  cursor: string;
  node: Order;
}

export type OrderField = 'createdAt' | 'createdBy' | 'customerId' | 'dataType' | 'deletedAt' | 'dueAt' | 'held' | 'id' | 'priority' | 'reference' | 'shippedAt' | 'siteId' | 'status' | 'updatedAt' | 'updatedBy';

export interface OrderLine {
  __typename: 'OrderLine';
  /** Reserved, and still to be picked. */
  allocated: string;
  item: Item;
  number: number;
  picked: string;
  /** In the item's own unit. */
  quantity: string;
  shipped: string;
  /** Neither picked nor allocated. 0 until allocation is tried, and for a cancelled order. */
  short: string;
  sku: string;
}

export interface OrderLineInput {
  quantity: string | number;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface OrderOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: OrderField | null | undefined;
}

export interface OrderResult {
  __typename: 'OrderResult';
  order: Order;
  workflows: Array<Delivery>;
}

export type OrderStatus = 'CANCELLED' | 'OPEN' | 'PICKED' | 'PICKING' | 'SHIPPED';

export interface OrderStatusFilter {
  eq?: OrderStatus | null | undefined;
  in?: ReadonlyArray<OrderStatus> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: OrderStatus | null | undefined;
}

export interface OrderWhere {
  and?: ReadonlyArray<OrderWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  customerId?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  dueAt?: DateTimeFilter | null | undefined;
  held?: BooleanFilter | null | undefined;
  id?: IdFilter | null | undefined;
  not?: OrderWhere | null | undefined;
  or?: ReadonlyArray<OrderWhere> | null | undefined;
  priority?: IntFilter | null | undefined;
  reference?: TextFilter | null | undefined;
  shippedAt?: DateTimeFilter | null | undefined;
  siteId?: IdFilter | null | undefined;
  /** Has a line for this SKU. */
  sku?: string | null | undefined;
  status?: OrderStatusFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

/** A larger unit of an item, such as a box of 12. */
export interface Pack {
  __typename: 'Pack';
  barcode: string | null;
  /** In the item's own unit. */
  quantity: string;
  unit: string;
}

export interface PackInput {
  barcode?: string | null | undefined;
  /** In the item's own unit. */
  quantity: string | number;
  unit: string;
}

export interface PageInfo {
  __typename: 'PageInfo';
  endCursor: string | null;
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  startCursor: string | null;
}

export interface PlanMovementInput {
  expiresOn?: string | null | undefined;
  from: string;
  lot?: string | null | undefined;
  quantity: string | number;
  reason?: string | null | undefined;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  to: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

/** A workflow gets the event as its one argument: `{ id, type, entityId, before, after, actor, time }`. `data` becomes `after`. */
export interface PublishEventInput {
  data?: unknown;
  entityId?: string | null | undefined;
  type: string;
}

/** The task of taking goods from a dock into storage. Waybill raises and completes it. */
export interface PutAway {
  __typename: 'PutAway';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  id: string;
  isContainer: boolean;
  /** The code of the container, or of the dock with loose goods. */
  location: string;
  /** The code of the fixed place that the goods are at. */
  place: string;
  site: Site;
  status: 'CANCELLED' | 'COMPLETED' | 'OPEN';
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
  /** The first 20 of what is still to be taken. */
  waiting: Array<WaitingGoods>;
}

export interface PutAwayConnection {
  __typename: 'PutAwayConnection';
  edges: Array<PutAwayEdge>;
  nodes: Array<PutAway>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface PutAwayEdge {
  __typename: 'PutAwayEdge';
  cursor: string;
  node: PutAway;
}

export type PutAwayField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'location' | 'locationId' | 'siteId' | 'status' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface PutAwayOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: PutAwayField | null | undefined;
}

export interface PutAwayResult {
  __typename: 'PutAwayResult';
  putAway: PutAway;
  workflows: Array<Delivery>;
}

export interface PutAwayWhere {
  and?: ReadonlyArray<PutAwayWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  location?: TextFilter | null | undefined;
  locationId?: IdFilter | null | undefined;
  not?: PutAwayWhere | null | undefined;
  or?: ReadonlyArray<PutAwayWhere> | null | undefined;
  siteId?: IdFilter | null | undefined;
  status?: TaskStatusFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface QuantityFilter {
  eq?: string | number | null | undefined;
  gt?: string | number | null | undefined;
  gte?: string | number | null | undefined;
  in?: ReadonlyArray<string | number> | null | undefined;
  isNull?: boolean | null | undefined;
  lt?: string | number | null | undefined;
  lte?: string | number | null | undefined;
  ne?: string | number | null | undefined;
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

export interface ReceiveContainerInput {
  /** Books the goods onto this carrier, which is loaded at that location. */
  carrier?: string | null | undefined;
  id: string;
  /** Default: the delivery's, or else its site's dock. */
  location?: string | null | undefined;
  sscc: string;
}

export interface ReceiveInboundDeliveryInput {
  /** Accepts more than the delivery announced. */
  allowExcess?: boolean | null | undefined;
  /** Accepts another lot than the delivery announced. */
  allowOtherLot?: boolean | null | undefined;
  /** Receives it as blocked stock. Expired goods need one. */
  blockReason?: string | null | undefined;
  /** Books the goods onto this carrier, which is loaded at that location. */
  carrier?: string | null | undefined;
  expiresOn?: string | null | undefined;
  id: string;
  /** Default: the delivery's, or else its site's dock. */
  location?: string | null | undefined;
  lot?: string | null | undefined;
  quantity: string | number;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** Books the goods into the container with this SSCC, which is made if it is new. */
  sscc?: string | null | undefined;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

export interface ReceiveStockInput {
  /** Receives it as blocked stock. */
  blockReason?: string | null | undefined;
  expiresOn?: string | null | undefined;
  location: string;
  lot?: string | null | undefined;
  quantity: string | number;
  reason?: string | null | undefined;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

export interface RecordStockCountInput {
  /** Accepts a lot that its item has never had. */
  allowNewLots?: boolean | null | undefined;
  id: string;
  /** They add to what was recorded before. */
  lines: ReadonlyArray<CountLineInput>;
}

export interface RegisterWorkflowInput {
  /** Lets people with one of these roles start it with `startWork`. */
  manualStart?: ManualStartInput | null | undefined;
  name: string;
  taskQueue: string;
  /** Left out, a name ending in `_<Event>` starts on that event. */
  triggers?: ReadonlyArray<TriggerInput> | null | undefined;
}

export interface Registration {
  __typename: 'Registration';
  manualStart: ManualStart | null;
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

export interface ReleaseCarrierInput {
  carrier: string;
}

export interface ReplenishmentOrder {
  __typename: 'ReplenishmentOrder';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  id: string;
  item: Item;
  /** The location's code. */
  location: string;
  locationDetails: Location;
  moved: string;
  movements: Array<Movement>;
  /** What is still to be fetched, in walking order. */
  picks: Array<Movement>;
  priority: number;
  quantity: string;
  sku: string;
  status: 'CANCELLED' | 'COMPLETED' | 'OPEN';
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface ReplenishmentOrderConnection {
  __typename: 'ReplenishmentOrderConnection';
  edges: Array<ReplenishmentOrderEdge>;
  nodes: Array<ReplenishmentOrder>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface ReplenishmentOrderEdge {
  __typename: 'ReplenishmentOrderEdge';
  cursor: string;
  node: ReplenishmentOrder;
}

export type ReplenishmentOrderField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'itemId' | 'location' | 'locationId' | 'priority' | 'quantity' | 'sku' | 'status' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface ReplenishmentOrderOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: ReplenishmentOrderField | null | undefined;
}

export interface ReplenishmentOrderResult {
  __typename: 'ReplenishmentOrderResult';
  replenishmentOrder: ReplenishmentOrder;
  workflows: Array<Delivery>;
}

export interface ReplenishmentOrderWhere {
  and?: ReadonlyArray<ReplenishmentOrderWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  itemId?: IdFilter | null | undefined;
  location?: TextFilter | null | undefined;
  locationId?: IdFilter | null | undefined;
  not?: ReplenishmentOrderWhere | null | undefined;
  or?: ReadonlyArray<ReplenishmentOrderWhere> | null | undefined;
  priority?: IntFilter | null | undefined;
  quantity?: QuantityFilter | null | undefined;
  sku?: TextFilter | null | undefined;
  status?: TaskStatusFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

/** Raises a replenishment order up to the maximum when a location is below the minimum and stock is elsewhere. */
export interface ReplenishmentRule {
  __typename: 'ReplenishmentRule';
  attachments: Array<Attachment>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  id: string;
  item: Item;
  /** The location's code. */
  location: string;
  locationDetails: Location;
  maximum: string;
  minimum: string;
  sku: string;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface ReplenishmentRuleConnection {
  __typename: 'ReplenishmentRuleConnection';
  edges: Array<ReplenishmentRuleEdge>;
  nodes: Array<ReplenishmentRule>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface ReplenishmentRuleEdge {
  __typename: 'ReplenishmentRuleEdge';
  cursor: string;
  node: ReplenishmentRule;
}

export type ReplenishmentRuleField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'itemId' | 'location' | 'locationId' | 'maximum' | 'minimum' | 'sku' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface ReplenishmentRuleOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: ReplenishmentRuleField | null | undefined;
}

export interface ReplenishmentRuleResult {
  __typename: 'ReplenishmentRuleResult';
  replenishmentRule: ReplenishmentRule;
  workflows: Array<Delivery>;
}

export interface ReplenishmentRuleWhere {
  and?: ReadonlyArray<ReplenishmentRuleWhere> | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  itemId?: IdFilter | null | undefined;
  location?: TextFilter | null | undefined;
  locationId?: IdFilter | null | undefined;
  maximum?: QuantityFilter | null | undefined;
  minimum?: QuantityFilter | null | undefined;
  not?: ReplenishmentRuleWhere | null | undefined;
  or?: ReadonlyArray<ReplenishmentRuleWhere> | null | undefined;
  sku?: TextFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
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
  /** A site's id or code. People of other sites are not offered the work. */
  site?: string | null | undefined;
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

export interface Scan {
  __typename: 'Scan';
  /** The expiry or best-before date. */
  expiresOn: string | null;
  /** Always 14 digits. */
  gtin: string | null;
  item: Item | null;
  location: Location | null;
  lot: string | null;
  /** Why the scan must not be used, if it must not. */
  problem: string | null;
  /** What a pack or a counted or weighed label stands for, in the item's own unit. */
  quantity: string | null;
  serial: string | null;
  sscc: string | null;
  /** The code without the scanner's prefix and line end. */
  text: string;
}

export interface SendContainerInput {
  /** The container's code or its SSCC. */
  container: string;
  /** The code of the site that it is going to. */
  site: string;
}

export interface SendStockInput {
  /** Moves the stock that is blocked for this reason. */
  blockReason?: string | null | undefined;
  expiresOn?: string | null | undefined;
  from: string;
  lot?: string | null | undefined;
  quantity: string | number;
  reason?: string | null | undefined;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  /** The code of the site that it is going to. */
  site: string;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

export interface SignalWorkflowInput {
  /** The arguments, in order. */
  args?: ReadonlyArray<unknown> | null | undefined;
  signal: string;
  workflowId: string;
}

export interface Site {
  __typename: 'Site';
  attachments: Array<Attachment>;
  code: string;
  createdAt: string;
  createdBy: string;
  /** The y values, in metres, at which one can change aisle. */
  crossAisles: Array<number>;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  id: string;
  name: string | null;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface SiteConnection {
  __typename: 'SiteConnection';
  edges: Array<SiteEdge>;
  nodes: Array<Site>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface SiteEdge {
  __typename: 'SiteEdge';
  cursor: string;
  node: Site;
}

export type SiteField = 'code' | 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'name' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface SiteOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: SiteField | null | undefined;
}

export interface SiteResult {
  __typename: 'SiteResult';
  site: Site;
  workflows: Array<Delivery>;
}

export interface SiteWhere {
  and?: ReadonlyArray<SiteWhere> | null | undefined;
  code?: TextFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: SiteWhere | null | undefined;
  or?: ReadonlyArray<SiteWhere> | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface StartWorkInput {
  /** What the person scanned. */
  code?: string | null | undefined;
  /** One of `startableWork`. */
  name: string;
}

export interface StartWorkflowInput {
  /** The arguments, in order. */
  args?: ReadonlyArray<unknown> | null | undefined;
  /** Short for the search attribute `waybill_data_id`. */
  dataId?: string | null | undefined;
  /** A registered workflow. */
  name: string;
  searchAttributes?: unknown;
}

export interface StartWorkflowResult {
  __typename: 'StartWorkflowResult';
  runId: string;
  workflowId: string;
}

export interface StartableWork {
  __typename: 'StartableWork';
  /** The workflow's name. */
  name: string;
  title: string;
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

export interface Stock {
  __typename: 'Stock';
  /** What a new order could reserve now: the available stock in pick faces. */
  allocatable: string;
  available: string;
  /** Blocked, and not reserved. */
  blocked: string;
  /** Past its expiry day, and neither reserved nor blocked. */
  expired: string;
  /** The sum of `reserved`, `available`, `blocked` and `expired`. */
  onHand: string;
  /** Held by planned movements. Picked goods are held until they are shipped. */
  reserved: string;
}

/** A count of one location. Each location below it has a count of its own. */
export interface StockCount {
  __typename: 'StockCount';
  approvedBy: string | null;
  attachments: Array<Attachment>;
  awaitsApproval: boolean;
  completedAt: string | null;
  /** The users who took part in it, and so may not approve it. */
  countedBy: Array<string>;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  /** The lines that differ from the books. During counting, they follow what is recorded. */
  differences: Array<CountLine>;
  id: string;
  /** An area has nothing to count itself, and is closed with the last of its locations. */
  isArea: boolean;
  isStarted: boolean;
  /** Empty until it is completed, or waits for approval. */
  lines: Array<CountLine>;
  /** The location's code. */
  location: string;
  locationDetails: Location;
  /** The count of a location above this one, which ordered this count. */
  parentId: string | null;
  priority: number;
  /** Set if only this item is counted. */
  sku: string | null;
  status: 'CANCELLED' | 'COMPLETED' | 'OPEN';
  submittedBy: string | null;
  /** The items that the books have in the location, and of which nothing is recorded yet. */
  uncounted: Array<Item>;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface StockCountConnection {
  __typename: 'StockCountConnection';
  edges: Array<StockCountEdge>;
  nodes: Array<StockCount>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface StockCountEdge {
  __typename: 'StockCountEdge';
  cursor: string;
  node: StockCount;
}

export type StockCountField = 'awaitsApproval' | 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'id' | 'location' | 'locationId' | 'parentId' | 'priority' | 'sku' | 'status' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface StockCountOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: StockCountField | null | undefined;
}

export interface StockCountResult {
  __typename: 'StockCountResult';
  stockCount: StockCount;
  workflows: Array<Delivery>;
}

export interface StockCountWhere {
  and?: ReadonlyArray<StockCountWhere> | null | undefined;
  awaitsApproval?: BooleanFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  id?: IdFilter | null | undefined;
  location?: TextFilter | null | undefined;
  locationId?: IdFilter | null | undefined;
  not?: StockCountWhere | null | undefined;
  or?: ReadonlyArray<StockCountWhere> | null | undefined;
  parentId?: IdFilter | null | undefined;
  priority?: IntFilter | null | undefined;
  sku?: TextFilter | null | undefined;
  status?: TaskStatusFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface StockCountsResult {
  __typename: 'StockCountsResult';
  stockCounts: Array<StockCount>;
  workflows: Array<Delivery>;
}

export interface StockResult {
  __typename: 'StockResult';
  stock: Stock;
  workflows: Array<Delivery>;
}

export interface Supplier {
  __typename: 'Supplier';
  address: string | null;
  attachments: Array<Attachment>;
  code: string;
  createdAt: string;
  createdBy: string;
  data: unknown;
  dataType: string | null;
  deletedAt: string | null;
  deletedBy: string | null;
  email: string | null;
  id: string;
  name: string;
  phone: string | null;
  updatedAt: string;
  updatedBy: string;
  /** Counts the changes, from 1. */
  version: number;
}

export interface SupplierConnection {
  __typename: 'SupplierConnection';
  edges: Array<SupplierEdge>;
  nodes: Array<Supplier>;
  pageInfo: PageInfo;
  /** All that match, on any page. */
  totalCount: number;
}

export interface SupplierEdge {
  __typename: 'SupplierEdge';
  cursor: string;
  node: Supplier;
}

export type SupplierField = 'code' | 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'email' | 'id' | 'name' | 'updatedAt' | 'updatedBy';

/** With only a direction, the order of creation. Missing values count as the greatest. */
export interface SupplierOrderBy {
  dataPath?: string | null | undefined;
  direction?: Direction | null | undefined;
  field?: SupplierField | null | undefined;
}

export interface SupplierResult {
  __typename: 'SupplierResult';
  supplier: Supplier;
  workflows: Array<Delivery>;
}

export interface SupplierWhere {
  and?: ReadonlyArray<SupplierWhere> | null | undefined;
  code?: TextFilter | null | undefined;
  createdAt?: DateTimeFilter | null | undefined;
  createdBy?: IdFilter | null | undefined;
  data?: ReadonlyArray<DataFilter> | null | undefined;
  dataType?: TextFilter | null | undefined;
  deletedAt?: DateTimeFilter | null | undefined;
  email?: TextFilter | null | undefined;
  id?: IdFilter | null | undefined;
  name?: TextFilter | null | undefined;
  not?: SupplierWhere | null | undefined;
  or?: ReadonlyArray<SupplierWhere> | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface TakeForPutAwayInput {
  /** It is made if it is new. */
  carrier: string;
  /** Which loose goods. A container is taken whole. */
  goods?: GoodsInput | null | undefined;
  id: string;
}

export interface TakeStockInput {
  /** It is made if it is new. */
  carrier: string;
  expiresOn?: string | null | undefined;
  from: string;
  lot?: string | null | undefined;
  quantity: string | number;
  reason?: string | null | undefined;
  /** One for each piece, for an item that tracks serial numbers. */
  serials?: ReadonlyArray<string> | null | undefined;
  sku: string;
  /** The unit of `quantity`: the item's own, by default, or a pack's. */
  unit?: string | null | undefined;
}

export type TaskStatus = 'CANCELLED' | 'COMPLETED' | 'OPEN';

export interface TaskStatusFilter {
  eq?: TaskStatus | null | undefined;
  in?: ReadonlyArray<TaskStatus> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: TaskStatus | null | undefined;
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
  kind: 'API' | 'BADGE' | 'CONFIGURED' | 'DEVICE' | 'SESSION' | 'WORKER';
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

export type TokenKind = 'API' | 'BADGE' | 'CONFIGURED' | 'DEVICE' | 'SESSION' | 'WORKER';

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
  kind: 'INTERMEDIATE' | 'START';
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

export interface UpdateAttachmentInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  mediaType?: string | null | undefined;
  name?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateCountPolicyInput {
  daysForA?: number | null | undefined;
  daysForB?: number | null | undefined;
  daysForC?: number | null | undefined;
  tolerancePercent?: number | null | undefined;
  toleranceQuantity?: string | number | null | undefined;
}

export interface UpdateCustomerInput {
  address?: string | null | undefined;
  code?: string | null | undefined;
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  id: string;
  name?: string | null | undefined;
  phone?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateDataTypeInput {
  description?: string | null | undefined;
  id: string;
  /** Applies to data that is given without a `dataType`. */
  isDefault?: boolean | null | undefined;
  /** JSON Schema, in the 2020-12 dialect. */
  schema?: unknown;
  /** JSON Pointers to values that no two entities of this type may share. */
  unique?: ReadonlyArray<string> | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateDeviceInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  /** Such as `scanner` or `printer`. */
  kind?: string | null | undefined;
  name?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateInboundDeliveryInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  expectedOn?: string | null | undefined;
  id: string;
  /** Replaces the lines, while nothing has been received. */
  lines?: ReadonlyArray<InboundLineInput> | null | undefined;
  /** The code of the location that it arrives at. */
  location?: string | null | undefined;
  reference?: string | null | undefined;
  /** The supplier's code. */
  supplier?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateItemInput {
  barcodes?: ReadonlyArray<string> | null | undefined;
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  description?: string | null | undefined;
  id: string;
  name?: string | null | undefined;
  packs?: ReadonlyArray<PackInput> | null | undefined;
  sku?: string | null | undefined;
  /** Stock must have an expiry date. */
  tracksExpiry?: boolean | null | undefined;
  /** Stock must have a lot. */
  tracksLots?: boolean | null | undefined;
  /** Each piece has a serial number. */
  tracksSerials?: boolean | null | undefined;
  /** What quantities count. Default: `each`. */
  unit?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
  /** Refuses a fraction of its unit. Default: false. */
  wholeUnits?: boolean | null | undefined;
}

export interface UpdateLocationInput {
  /** How many containers may stand in it. Default: any number. */
  capacity?: number | null | undefined;
  code?: string | null | undefined;
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  /** Default: BIN, or STAGING for the code `STAGING`. */
  kind?: LocationKind | null | undefined;
  name?: string | null | undefined;
  /** The code of the location that holds it. */
  parent?: string | null | undefined;
  /** False is short for the role RESERVE, and true for PICK_FACE. */
  pickable?: boolean | null | undefined;
  /** Default: PICK_FACE. */
  role?: LocationRole | null | undefined;
  /** For a CONTAINER. Once given, it cannot be changed. */
  sscc?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
  /** Lower is reached sooner. Default: the nearest ancestor's. Ties go by code. */
  walkOrder?: number | null | undefined;
  /** With `y`, where one stands to reach it, in metres. */
  x?: number | null | undefined;
  y?: number | null | undefined;
}

export interface UpdateLotInput {
  /** Blocks the lot wherever it is, as for a recall. Null lifts the block. */
  blockReason?: string | null | undefined;
  expiresOn?: string | null | undefined;
  lot: string;
  sku: string;
}

export interface UpdateOrderInput {
  /** The customer's code. */
  customer?: string | null | undefined;
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  dueAt?: string | null | undefined;
  id: string;
  /** Replaces the lines. No line can go below what is picked for it. */
  lines?: ReadonlyArray<OrderLineInput> | null | undefined;
  priority?: number | null | undefined;
  reference?: string | null | undefined;
  /** No picker is sent until everything is reserved, and the order ships only when everything is picked. */
  shipComplete?: boolean | null | undefined;
  /** The site's code. It can change until something is picked. */
  site?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateReplenishmentOrderInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  priority?: number | null | undefined;
  quantity?: string | number | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateReplenishmentRuleInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  maximum?: string | number | null | undefined;
  minimum?: string | number | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateSiteInput {
  code?: string | null | undefined;
  /** Aisles run along y. These are the y values, in metres, at which one can change aisle. */
  crossAisles?: ReadonlyArray<number> | null | undefined;
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  name?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateStockCountInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  id: string;
  priority?: number | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateSupplierInput {
  address?: string | null | undefined;
  code?: string | null | undefined;
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  id: string;
  name?: string | null | undefined;
  phone?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface UpdateTenantInput {
  name?: string | null | undefined;
  timeZone?: string | null | undefined;
}

export interface UpdateUserInput {
  /** Replaces the custom data. */
  data?: unknown;
  /** A JSON Patch (RFC 6902) to apply to the custom data. */
  dataPatch?: unknown;
  dataType?: string | null | undefined;
  email?: string | null | undefined;
  id: string;
  name?: string | null | undefined;
  roles?: ReadonlyArray<string> | null | undefined;
  /** The code of the site whose work the user does. Null means every site. */
  site?: string | null | undefined;
  /** If given, the update is a CONFLICT unless this is still the version. */
  version?: number | null | undefined;
}

export interface User {
  __typename: 'User';
  attachments: Array<Attachment>;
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
  site: Site | null;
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

export type UserField = 'createdAt' | 'createdBy' | 'dataType' | 'deletedAt' | 'email' | 'id' | 'isService' | 'name' | 'siteId' | 'updatedAt' | 'updatedBy';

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
  siteId?: IdFilter | null | undefined;
  updatedAt?: DateTimeFilter | null | undefined;
  updatedBy?: IdFilter | null | undefined;
}

export interface WaitingGoods {
  __typename: 'WaitingGoods';
  expiresOn: string | null;
  item: Item;
  lot: string | null;
  quantity: string;
  serial: string | null;
  sku: string;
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
  kind: 'ASSIGNED' | 'OFFERED' | 'REMOVED' | 'STEP';
  workflowId: string;
}

export type WorkChangeKind = 'ASSIGNED' | 'OFFERED' | 'REMOVED' | 'STEP';

export interface WorkListProblem {
  __typename: 'WorkListProblem';
  error: string;
  workflowId: string;
}

export interface WorkListStatus {
  __typename: 'WorkListStatus';
  /** True while workflows wait to be asked for their work. */
  isChecking: boolean;
  /** Pieces of work on the list. */
  open: number;
  /** The first 20 of those. */
  problems: Array<WorkListProblem>;
  /** Workflows that could not be asked. They are tried again. */
  unanswered: number;
}

export interface WorkflowExecution {
  __typename: 'WorkflowExecution';
  closedAt: string | null;
  dataId: string | null;
  name: string;
  runId: string;
  startedAt: string;
  status: 'CANCELLED' | 'COMPLETED' | 'CONTINUED_AS_NEW' | 'FAILED' | 'PAUSED' | 'RUNNING' | 'TERMINATED' | 'TIMED_OUT';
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
    attachment: { args: { id: string }; result: Attachment | null };
    attachments: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<AttachmentOrderBy> | null | undefined; search?: string | null | undefined; where?: AttachmentWhere | null | undefined }; result: AttachmentConnection };
    /** Unclaimed work that the caller's roles allow, most urgent first. */
    availableWork: { args: { first?: number | null | undefined }; result: Array<Assignment> };
    balances: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<BalanceOrderBy> | null | undefined; search?: string | null | undefined; where?: BalanceWhere | null | undefined }; result: BalanceConnection };
    countPolicy: { args: Record<string, never>; result: CountPolicy };
    /** The open step; null when the workflow is not waiting for a person. */
    currentStep: { args: { key?: string | null | undefined; workflowId: string }; result: Step | null };
    customer: { args: { code: string }; result: Customer | null };
    customers: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<CustomerOrderBy> | null | undefined; search?: string | null | undefined; where?: CustomerWhere | null | undefined }; result: CustomerConnection };
    dataType: { args: { name: string }; result: DataType | null };
    dataTypes: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<DataTypeOrderBy> | null | undefined; search?: string | null | undefined; where?: DataTypeWhere | null | undefined }; result: DataTypeConnection };
    device: { args: { id: string }; result: Device | null };
    devices: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<DeviceOrderBy> | null | undefined; search?: string | null | undefined; where?: DeviceWhere | null | undefined }; result: DeviceConnection };
    /** The locations that createCycleCounts would have counted now. */
    dueCounts: { args: { limit?: number | null | undefined; location?: string | null | undefined }; result: Array<DueCount> };
    /** Those with the outcome FAILED are the dead letters. */
    eventDeliveries: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<EventDeliveryOrderBy> | null | undefined; where?: EventDeliveryWhere | null | undefined }; result: EventDeliveryConnection };
    events: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<EventOrderBy> | null | undefined; where?: EventWhere | null | undefined }; result: EventConnection };
    inboundDeliveries: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<InboundDeliveryOrderBy> | null | undefined; search?: string | null | undefined; where?: InboundDeliveryWhere | null | undefined }; result: InboundDeliveryConnection };
    inboundDelivery: { args: { id: string }; result: InboundDelivery | null };
    item: { args: { sku: string }; result: Item | null };
    items: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<ItemOrderBy> | null | undefined; search?: string | null | undefined; where?: ItemWhere | null | undefined }; result: ItemConnection };
    /** Filtered by `lotId` or `serial`, it is the history of that. */
    ledger: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<LedgerEntryOrderBy> | null | undefined; search?: string | null | undefined; where?: LedgerEntryWhere | null | undefined }; result: LedgerEntryConnection };
    location: { args: { code: string }; result: Location | null };
    locations: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<LocationOrderBy> | null | undefined; search?: string | null | undefined; where?: LocationWhere | null | undefined }; result: LocationConnection };
    lot: { args: { code: string; sku: string }; result: Lot | null };
    lots: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<LotOrderBy> | null | undefined; search?: string | null | undefined; where?: LotWhere | null | undefined }; result: LotConnection };
    me: { args: Record<string, never>; result: Caller };
    movement: { args: { id: string }; result: Movement | null };
    movements: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<MovementOrderBy> | null | undefined; search?: string | null | undefined; where?: MovementWhere | null | undefined }; result: MovementConnection };
    /** All open work, most urgent first. Work with no due time counts as due last. */
    openWork: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<AssignmentOrderBy> | null | undefined; where?: AssignmentWhere | null | undefined }; result: AssignmentConnection };
    order: { args: { id: string }; result: Order | null };
    orders: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<OrderOrderBy> | null | undefined; search?: string | null | undefined; where?: OrderWhere | null | undefined }; result: OrderConnection };
    putAway: { args: { id: string }; result: PutAway | null };
    /** Up to five bins for an item: those with a rule for it and room left, those that hold it, then empty ones. */
    putAwayLocations: { args: { site?: string | null | undefined; sku: string }; result: Array<Location> };
    /** Up to five slots for a container: those with a capacity and room left, then empty bins. */
    putAwaySlots: { args: { container: string }; result: Array<Location> };
    putAways: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<PutAwayOrderBy> | null | undefined; search?: string | null | undefined; where?: PutAwayWhere | null | undefined }; result: PutAwayConnection };
    registrations: { args: Record<string, never>; result: Array<Registration> };
    replenishmentOrder: { args: { id: string }; result: ReplenishmentOrder | null };
    replenishmentOrders: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<ReplenishmentOrderOrderBy> | null | undefined; search?: string | null | undefined; where?: ReplenishmentOrderWhere | null | undefined }; result: ReplenishmentOrderConnection };
    replenishmentRule: { args: { id: string }; result: ReplenishmentRule | null };
    replenishmentRules: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<ReplenishmentRuleOrderBy> | null | undefined; search?: string | null | undefined; where?: ReplenishmentRuleWhere | null | undefined }; result: ReplenishmentRuleConnection };
    /** Reads a scanned code: a SKU, location, serial number, EAN, UPC or GS1 code. */
    scan: { args: { code: string; expectedLot?: string | null | undefined }; result: Scan };
    site: { args: { code: string }; result: Site | null };
    sites: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<SiteOrderBy> | null | undefined; search?: string | null | undefined; where?: SiteWhere | null | undefined }; result: SiteConnection };
    /** The workflows that the caller's roles may start. */
    startableWork: { args: Record<string, never>; result: Array<StartableWork> };
    /** Stock in a location and all below it, or in the whole warehouse. */
    stock: { args: { location?: string | null | undefined; sku: string }; result: Stock };
    stockCount: { args: { id: string }; result: StockCount | null };
    stockCounts: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<StockCountOrderBy> | null | undefined; search?: string | null | undefined; where?: StockCountWhere | null | undefined }; result: StockCountConnection };
    supplier: { args: { code: string }; result: Supplier | null };
    suppliers: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<SupplierOrderBy> | null | undefined; search?: string | null | undefined; where?: SupplierWhere | null | undefined }; result: SupplierConnection };
    /** The caller's own. */
    tenant: { args: Record<string, never>; result: Tenant };
    tenants: { args: Record<string, never>; result: Array<Tenant> };
    tokens: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<TokenOrderBy> | null | undefined; where?: TokenWhere | null | undefined }; result: TokenConnection };
    user: { args: { id: string }; result: User | null };
    users: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<UserOrderBy> | null | undefined; search?: string | null | undefined; where?: UserWhere | null | undefined }; result: UserConnection };
    webhooks: { args: Record<string, never>; result: Array<Webhook> };
    workListStatus: { args: Record<string, never>; result: WorkListStatus };
    /** The workflow's latest run. */
    workflowExecution: { args: { workflowId: string }; result: WorkflowExecution | null };
    /** Open runs, then closed ones, newest first. On a Temporal cluster the list is a moment behind. */
    workflowExecutions: { args: { after?: string | null | undefined; dataId?: string | null | undefined; first?: number | null | undefined; name?: string | null | undefined; query?: string | null | undefined; status?: WorkflowStatus | null | undefined }; result: WorkflowExecutionPage };
  };
  mutation: {
    /** Adds stock to a location, or removes unreserved stock. Returns the item's stock at that location. */
    adjustStock: { args: { input: AdjustStockInput }; result: StockResult };
    /** Reserves what is still missing, earliest expiry first. The rest waits in the queue for stock. A bin where the item was picked short is not tried again until it is counted or refilled. */
    allocateOrder: { args: { input: AllocateInput }; result: OrderResult };
    /** Reserves what is still missing, earliest expiry first, from locations of its site that have no rule for the item. */
    allocateReplenishmentOrder: { args: { input: AllocateInput }; result: ReplenishmentOrderResult };
    /** Books the differences. Nobody may approve what they counted. */
    approveStockCount: { args: { id: string }; result: CountVerdictResult };
    /** Gives a container the next SSCC of a company prefix, unless it has one. */
    assignSscc: { args: { input: AssignSsccInput }; result: LocationResult };
    /** Keeps unreserved stock in a location from being allocated. Returns the item's stock at that location. */
    blockStock: { args: { input: BlockStockInput }; result: StockResult };
    /** What was received stays in stock. */
    cancelInboundDelivery: { args: { id: string }; result: InboundDeliveryResult };
    /** Releases what a planned movement holds. For a SHIP movement, those goods no longer count as picked. An order leaves the queue until `allocateOrder`. */
    cancelMovement: { args: { input: CancelMovementInput }; result: MovementResult };
    /** Releases everything. Picked goods stay where they are until they are put back. */
    cancelOrder: { args: { id: string }; result: OrderResult };
    /** The next change to the goods there raises another. */
    cancelPutAway: { args: { id: string }; result: PutAwayResult };
    cancelReplenishmentOrder: { args: { id: string }; result: ReplenishmentOrderResult };
    cancelStockCount: { args: { id: string }; result: StockCountResult };
    /** Asks the workflow to stop. It may clean up first. */
    cancelWorkflow: { args: { reason?: string | null | undefined; workflowId: string }; result: WorkflowResult };
    /** The caller's open work. */
    checkAssignedWorkflows: { args: Record<string, never>; result: Array<Assignment> };
    /** Takes that work, or the most urgent that the caller's roles allow. Null when there is none; CONFLICT when someone else has it. */
    claimWork: { args: { key?: string | null | undefined; workflowId?: string | null | undefined }; result: Assignment | null };
    closeInboundDelivery: { args: { id: string }; result: InboundDeliveryResult };
    /** Refused while goods are waiting. */
    completePutAway: { args: { id: string }; result: PutAwayResult };
    /** Closes it, and releases what was not moved. */
    completeReplenishmentOrder: { args: { id: string }; result: ReplenishmentOrderResult };
    /** Books the differences, without approval. Reservations of stock that was not found are cut, the latest first. */
    completeStockCount: { args: { input: CompleteStockCountInput }; result: StockCountResult };
    createAttachment: { args: { input: CreateAttachmentInput }; result: AttachmentResult };
    /** A code to print, which signs the user in on a registered device and nowhere else. */
    createBadge: { args: { input: CreateTokenInput }; result: TokenResult };
    createCustomer: { args: { input: CreateCustomerInput }; result: CustomerResult };
    /** Orders a count of each location that is due, by the ABC class of its items. */
    createCycleCounts: { args: { input: CreateCycleCountsInput }; result: StockCountsResult };
    createDataType: { args: { input: CreateDataTypeInput }; result: DataTypeResult };
    createDevice: { args: { input: CreateDeviceInput }; result: DeviceResult };
    /** A token with no roles, with which a device can call `signInWithBadge`. */
    createDeviceToken: { args: { input: CreateDeviceTokenInput }; result: TokenResult };
    createInboundDelivery: { args: { input: CreateInboundDeliveryInput }; result: InboundDeliveryResult };
    createItem: { args: { input: CreateItemInput }; result: ItemResult };
    createLocation: { args: { input: CreateLocationInput }; result: LocationResult };
    createOrder: { args: { input: CreateOrderInput }; result: OrderResult };
    createReplenishmentOrder: { args: { input: CreateReplenishmentOrderInput }; result: ReplenishmentOrderResult };
    createReplenishmentRule: { args: { input: CreateReplenishmentRuleInput }; result: ReplenishmentRuleResult };
    createSite: { args: { input: CreateSiteInput }; result: SiteResult };
    /** Also orders a count of each bin below the location. If such a count is open already, it returns that one. */
    createStockCount: { args: { input: CreateStockCountInput }; result: StockCountResult };
    createSupplier: { args: { input: CreateSupplierInput }; result: SupplierResult };
    /** `token` is that of the new tenant's first administrator. It is shown this once. */
    createTenant: { args: { input: CreateTenantInput }; result: NewTenantResult };
    /** A token with the user's roles. It is shown this once. */
    createToken: { args: { input: CreateTokenInput }; result: TokenResult };
    createUser: { args: { input: CreateUserInput }; result: UserResult };
    /** Sends later events to a URL that the operator allows, signed with `secret`, which is shown this once. */
    createWebhook: { args: { input: CreateWebhookInput }; result: NewWebhookResult };
    /** A token with the user's roles, which may also name the person whose work it books. */
    createWorkerToken: { args: { input: CreateTokenInput }; result: TokenResult };
    deleteAttachment: { args: { id: string }; result: AttachmentResult };
    deleteCustomer: { args: { id: string }; result: CustomerResult };
    deleteDataType: { args: { id: string }; result: DataTypeResult };
    deleteDevice: { args: { id: string }; result: DeviceResult };
    deleteInboundDelivery: { args: { id: string }; result: InboundDeliveryResult };
    deleteItem: { args: { id: string }; result: ItemResult };
    deleteLocation: { args: { id: string }; result: LocationResult };
    deleteOrder: { args: { id: string }; result: OrderResult };
    deletePutAway: { args: { id: string }; result: PutAwayResult };
    deleteReplenishmentOrder: { args: { id: string }; result: ReplenishmentOrderResult };
    deleteReplenishmentRule: { args: { id: string }; result: ReplenishmentRuleResult };
    deleteSite: { args: { id: string }; result: SiteResult };
    deleteStockCount: { args: { id: string }; result: StockCountResult };
    deleteSupplier: { args: { id: string }; result: SupplierResult };
    deleteUser: { args: { id: string }; result: UserResult };
    deleteWebhook: { args: { id: string }; result: WebhookResult };
    /** Gives up a dead letter. */
    discardDelivery: { args: { id: string }; result: EventDelivery };
    /** Gives the dock of a site's deliveries, and creates it if the site has none. */
    ensureDock: { args: { input: EnsureDockInput }; result: LocationResult };
    /** Books an open movement. CONFLICT if it is no longer open, or its lot has expired or is blocked. */
    executeMovement: { args: { input: ExecuteMovementInput }; result: MovementResult };
    /** Gives the order what it lacks from the reservations of less urgent orders that nobody has begun to pick. */
    expediteOrder: { args: { id: string }; result: OrderResult };
    /** Releases what was not picked. The order is then PICKED, or OPEN if nothing was. */
    finishPicking: { args: { id: string }; result: OrderResult };
    /** Releases what is not picked yet. The order gets no stock and cannot ship until `unholdOrder`. */
    holdOrder: { args: { id: string }; result: OrderResult };
    /** Moves a container with everything in it. */
    moveContainer: { args: { input: MoveContainerInput }; result: LocationResult };
    /** Moves unreserved stock out of a location at once. Returns the item's stock at that location. */
    moveStock: { args: { input: MoveStockInput }; result: StockResult };
    /** Reserves stock for a transfer. There is one movement for each lot and serial number. */
    planMovement: { args: { input: PlanMovementInput }; result: MovementsResult };
    publishEvent: { args: { input: PublishEventInput }; result: EventResult };
    reassignWork: { args: { input: ReassignWorkInput }; result: Assignment };
    /** Has every open workflow asked which work it has on offer, in the background. Claims stay. */
    rebuildWork: { args: Record<string, never>; result: WorkListStatus };
    /** Books all that is announced with an SSCC, into a container with that SSCC. */
    receiveContainer: { args: { input: ReceiveContainerInput }; result: InboundDeliveryResult };
    /** Books goods into stock, against the delivery's lines. */
    receiveInboundDelivery: { args: { input: ReceiveInboundDeliveryInput }; result: InboundDeliveryResult };
    /** Books goods into a location, without a delivery. Returns the item's stock at that location. */
    receiveStock: { args: { input: ReceiveStockInput }; result: StockResult };
    /** Notes some of what was found. It books nothing. */
    recordStockCount: { args: { input: RecordStockCountInput }; result: StockCountResult };
    /** Forgets what was recorded of the items that differ, and withdraws the count from approval. */
    recountStockCount: { args: { id: string }; result: StockCountResult };
    /** Adds or replaces one workflow's registration and leaves all others alone. */
    registerWorkflow: { args: { input: RegisterWorkflowInput }; result: RegistrationResult };
    /** Makes put-back work of everything on a carrier, and returns those movements. */
    releaseCarrier: { args: { input: ReleaseCarrierInput }; result: MovementsResult };
    /** Releases what is reserved and not picked yet. The order leaves the queue until `allocateOrder`. */
    releaseOrder: { args: { id: string }; result: OrderResult };
    /** Hands the caller's work back to its role. A writer may do so for anyone. */
    releaseWork: { args: { key?: string | null | undefined; workflowId: string }; result: Assignment };
    /** Gives a dead letter a new set of attempts. A start is followed by the signals that missed it. */
    replayDelivery: { args: { id: string }; result: EventDelivery };
    /** How a workflow puts work on the list, changes it and takes it off. Waybill's own worker does so itself. */
    reportWork: { args: { input: ReportWorkInput }; result: boolean };
    restoreAttachment: { args: { id: string }; result: AttachmentResult };
    restoreCustomer: { args: { id: string }; result: CustomerResult };
    restoreDataType: { args: { id: string }; result: DataTypeResult };
    restoreDevice: { args: { id: string }; result: DeviceResult };
    restoreInboundDelivery: { args: { id: string }; result: InboundDeliveryResult };
    restoreItem: { args: { id: string }; result: ItemResult };
    restoreLocation: { args: { id: string }; result: LocationResult };
    restoreOrder: { args: { id: string }; result: OrderResult };
    restorePutAway: { args: { id: string }; result: PutAwayResult };
    restoreReplenishmentOrder: { args: { id: string }; result: ReplenishmentOrderResult };
    restoreReplenishmentRule: { args: { id: string }; result: ReplenishmentRuleResult };
    restoreSite: { args: { id: string }; result: SiteResult };
    restoreStockCount: { args: { id: string }; result: StockCountResult };
    restoreSupplier: { args: { id: string }; result: SupplierResult };
    restoreUser: { args: { id: string }; result: UserResult };
    /** Says that counting goes on, and forgets what was recorded of the items that have moved. */
    resumeStockCount: { args: { id: string }; result: StockCountResult };
    revokeToken: { args: { id: string }; result: RevocationResult };
    /** Puts a container in transit, until it is moved to a location of that site. */
    sendContainer: { args: { input: SendContainerInput }; result: LocationResult };
    /** Puts unreserved stock in transit to another site. Returns the item's stock at that location. */
    sendStock: { args: { input: SendStockInput }; result: StockResult };
    /** Takes what was picked out of the warehouse, and releases the rest. */
    shipOrder: { args: { id: string }; result: OrderResult };
    /** Called with a device's token. Starts a session for the badge's owner, and ends the device's last one. */
    signInWithBadge: { args: { badge: string }; result: TokenResult };
    /** Ends the caller's token if it is a session, and says whether it was. Other kinds stay valid. */
    signOut: { args: Record<string, never>; result: boolean };
    /** NOT_FOUND when the workflow is not running. */
    signalWorkflow: { args: { input: SignalWorkflowInput }; result: WorkflowResult };
    /** Books what carriers hold for the order into staging, and ends its picking if no pick is left. */
    stageOrder: { args: { id: string }; result: OrderResult };
    /** Says that someone is taking its goods. Until it is booked, a count does not write them off. An OPEN order becomes PICKING. */
    startMovement: { args: { id: string }; result: MovementResult };
    /** Makes the order PICKING, as its first executed pick also does. */
    startPicking: { args: { id: string }; result: OrderResult };
    /** Says that counting begins, and forgets what was recorded. Stock that moves there afterwards has to be counted again. */
    startStockCount: { args: { id: string }; result: StockCountResult };
    /** Starts one of `startableWork`, and returns the work that it gives the caller. Null if that takes more than 5 seconds; the work then appears in `checkAssignedWorkflows`. */
    startWork: { args: { input: StartWorkInput }; result: Assignment | null };
    /** Starts `<name>_<data id>`, with a new UUID where there is no data id. CONFLICT when that is running. */
    startWorkflow: { args: { input: StartWorkflowInput }; result: StartWorkflowResult };
    /** Books what was recorded, unless it is in doubt or needs approval. */
    submitStockCount: { args: { id: string }; result: CountVerdictResult };
    /** Asks a workflow which work it has on offer, and lists that. */
    syncWork: { args: { workflowId: string }; result: Array<Assignment> };
    /** Books goods onto a carrier. `moveStock` or `moveContainer` puts them down. */
    takeForPutAway: { args: { input: TakeForPutAwayInput }; result: PutAwayResult };
    /** Books free stock onto a carrier. Execute the movements that it returns with `to`, to put it down. */
    takeStock: { args: { input: TakeStockInput }; result: MovementsResult };
    /** Frees stock in a location that was blocked for that reason. Returns the item's stock at that location. */
    unblockStock: { args: { input: BlockStockInput }; result: StockResult };
    /** Ends a hold, and reserves what it can. */
    unholdOrder: { args: { id: string }; result: OrderResult };
    /** Later events no longer start or signal the workflow. Its runs go on. */
    unregisterWorkflow: { args: { name: string }; result: RegistrationResult };
    updateAttachment: { args: { input: UpdateAttachmentInput }; result: AttachmentResult };
    updateCountPolicy: { args: { input: UpdateCountPolicyInput }; result: CountPolicyResult };
    updateCustomer: { args: { input: UpdateCustomerInput }; result: CustomerResult };
    /** CONFLICT if an entity of the type would break the new rules. */
    updateDataType: { args: { input: UpdateDataTypeInput }; result: DataTypeResult };
    updateDevice: { args: { input: UpdateDeviceInput }; result: DeviceResult };
    updateInboundDelivery: { args: { input: UpdateInboundDeliveryInput }; result: InboundDeliveryResult };
    updateItem: { args: { input: UpdateItemInput }; result: ItemResult };
    updateLocation: { args: { input: UpdateLocationInput }; result: LocationResult };
    updateLot: { args: { input: UpdateLotInput }; result: LotResult };
    updateOrder: { args: { input: UpdateOrderInput }; result: OrderResult };
    updateReplenishmentOrder: { args: { input: UpdateReplenishmentOrderInput }; result: ReplenishmentOrderResult };
    updateReplenishmentRule: { args: { input: UpdateReplenishmentRuleInput }; result: ReplenishmentRuleResult };
    updateSite: { args: { input: UpdateSiteInput }; result: SiteResult };
    updateStockCount: { args: { input: UpdateStockCountInput }; result: StockCountResult };
    updateSupplier: { args: { input: UpdateSupplierInput }; result: SupplierResult };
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

/** What a selection may give as `$args`, by type and field. */
export interface FieldArguments {
  'Location.contents': { first?: number | null | undefined };
  'PutAway.waiting': { lot?: string | null | undefined; serial?: string | null | undefined; sku?: string | null | undefined };
  'StockCount.uncounted': { first?: number | null | undefined };
}

/** @internal */
export const argumentTypes: Record<keyof Operations, Record<string, Record<string, string>>> = {
  query: {
    attachment: { id: 'ID!' },
    attachments: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[AttachmentOrderBy!]', search: 'String', where: 'AttachmentWhere' },
    availableWork: { first: 'Int' },
    balances: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[BalanceOrderBy!]', search: 'String', where: 'BalanceWhere' },
    countPolicy: { },
    currentStep: { key: 'String', workflowId: 'ID!' },
    customer: { code: 'String!' },
    customers: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[CustomerOrderBy!]', search: 'String', where: 'CustomerWhere' },
    dataType: { name: 'String!' },
    dataTypes: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[DataTypeOrderBy!]', search: 'String', where: 'DataTypeWhere' },
    device: { id: 'ID!' },
    devices: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[DeviceOrderBy!]', search: 'String', where: 'DeviceWhere' },
    dueCounts: { limit: 'Int', location: 'String' },
    eventDeliveries: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[EventDeliveryOrderBy!]', where: 'EventDeliveryWhere' },
    events: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[EventOrderBy!]', where: 'EventWhere' },
    inboundDeliveries: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[InboundDeliveryOrderBy!]', search: 'String', where: 'InboundDeliveryWhere' },
    inboundDelivery: { id: 'ID!' },
    item: { sku: 'String!' },
    items: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[ItemOrderBy!]', search: 'String', where: 'ItemWhere' },
    ledger: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[LedgerEntryOrderBy!]', search: 'String', where: 'LedgerEntryWhere' },
    location: { code: 'String!' },
    locations: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[LocationOrderBy!]', search: 'String', where: 'LocationWhere' },
    lot: { code: 'String!', sku: 'String!' },
    lots: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[LotOrderBy!]', search: 'String', where: 'LotWhere' },
    me: { },
    movement: { id: 'ID!' },
    movements: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[MovementOrderBy!]', search: 'String', where: 'MovementWhere' },
    openWork: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[AssignmentOrderBy!]', where: 'AssignmentWhere' },
    order: { id: 'ID!' },
    orders: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[OrderOrderBy!]', search: 'String', where: 'OrderWhere' },
    putAway: { id: 'ID!' },
    putAwayLocations: { site: 'String', sku: 'String!' },
    putAwaySlots: { container: 'String!' },
    putAways: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[PutAwayOrderBy!]', search: 'String', where: 'PutAwayWhere' },
    registrations: { },
    replenishmentOrder: { id: 'ID!' },
    replenishmentOrders: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[ReplenishmentOrderOrderBy!]', search: 'String', where: 'ReplenishmentOrderWhere' },
    replenishmentRule: { id: 'ID!' },
    replenishmentRules: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[ReplenishmentRuleOrderBy!]', search: 'String', where: 'ReplenishmentRuleWhere' },
    scan: { code: 'String!', expectedLot: 'String' },
    site: { code: 'String!' },
    sites: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[SiteOrderBy!]', search: 'String', where: 'SiteWhere' },
    startableWork: { },
    stock: { location: 'String', sku: 'String!' },
    stockCount: { id: 'ID!' },
    stockCounts: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[StockCountOrderBy!]', search: 'String', where: 'StockCountWhere' },
    supplier: { code: 'String!' },
    suppliers: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[SupplierOrderBy!]', search: 'String', where: 'SupplierWhere' },
    tenant: { },
    tenants: { },
    tokens: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[TokenOrderBy!]', where: 'TokenWhere' },
    user: { id: 'ID!' },
    users: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[UserOrderBy!]', search: 'String', where: 'UserWhere' },
    webhooks: { },
    workListStatus: { },
    workflowExecution: { workflowId: 'ID!' },
    workflowExecutions: { after: 'String', dataId: 'ID', first: 'Int', name: 'String', query: 'String', status: 'WorkflowStatus' },
  },
  mutation: {
    adjustStock: { input: 'AdjustStockInput!' },
    allocateOrder: { input: 'AllocateInput!' },
    allocateReplenishmentOrder: { input: 'AllocateInput!' },
    approveStockCount: { id: 'ID!' },
    assignSscc: { input: 'AssignSsccInput!' },
    blockStock: { input: 'BlockStockInput!' },
    cancelInboundDelivery: { id: 'ID!' },
    cancelMovement: { input: 'CancelMovementInput!' },
    cancelOrder: { id: 'ID!' },
    cancelPutAway: { id: 'ID!' },
    cancelReplenishmentOrder: { id: 'ID!' },
    cancelStockCount: { id: 'ID!' },
    cancelWorkflow: { reason: 'String', workflowId: 'ID!' },
    checkAssignedWorkflows: { },
    claimWork: { key: 'String', workflowId: 'ID' },
    closeInboundDelivery: { id: 'ID!' },
    completePutAway: { id: 'ID!' },
    completeReplenishmentOrder: { id: 'ID!' },
    completeStockCount: { input: 'CompleteStockCountInput!' },
    createAttachment: { input: 'CreateAttachmentInput!' },
    createBadge: { input: 'CreateTokenInput!' },
    createCustomer: { input: 'CreateCustomerInput!' },
    createCycleCounts: { input: 'CreateCycleCountsInput!' },
    createDataType: { input: 'CreateDataTypeInput!' },
    createDevice: { input: 'CreateDeviceInput!' },
    createDeviceToken: { input: 'CreateDeviceTokenInput!' },
    createInboundDelivery: { input: 'CreateInboundDeliveryInput!' },
    createItem: { input: 'CreateItemInput!' },
    createLocation: { input: 'CreateLocationInput!' },
    createOrder: { input: 'CreateOrderInput!' },
    createReplenishmentOrder: { input: 'CreateReplenishmentOrderInput!' },
    createReplenishmentRule: { input: 'CreateReplenishmentRuleInput!' },
    createSite: { input: 'CreateSiteInput!' },
    createStockCount: { input: 'CreateStockCountInput!' },
    createSupplier: { input: 'CreateSupplierInput!' },
    createTenant: { input: 'CreateTenantInput!' },
    createToken: { input: 'CreateTokenInput!' },
    createUser: { input: 'CreateUserInput!' },
    createWebhook: { input: 'CreateWebhookInput!' },
    createWorkerToken: { input: 'CreateTokenInput!' },
    deleteAttachment: { id: 'ID!' },
    deleteCustomer: { id: 'ID!' },
    deleteDataType: { id: 'ID!' },
    deleteDevice: { id: 'ID!' },
    deleteInboundDelivery: { id: 'ID!' },
    deleteItem: { id: 'ID!' },
    deleteLocation: { id: 'ID!' },
    deleteOrder: { id: 'ID!' },
    deletePutAway: { id: 'ID!' },
    deleteReplenishmentOrder: { id: 'ID!' },
    deleteReplenishmentRule: { id: 'ID!' },
    deleteSite: { id: 'ID!' },
    deleteStockCount: { id: 'ID!' },
    deleteSupplier: { id: 'ID!' },
    deleteUser: { id: 'ID!' },
    deleteWebhook: { id: 'ID!' },
    discardDelivery: { id: 'ID!' },
    ensureDock: { input: 'EnsureDockInput!' },
    executeMovement: { input: 'ExecuteMovementInput!' },
    expediteOrder: { id: 'ID!' },
    finishPicking: { id: 'ID!' },
    holdOrder: { id: 'ID!' },
    moveContainer: { input: 'MoveContainerInput!' },
    moveStock: { input: 'MoveStockInput!' },
    planMovement: { input: 'PlanMovementInput!' },
    publishEvent: { input: 'PublishEventInput!' },
    reassignWork: { input: 'ReassignWorkInput!' },
    rebuildWork: { },
    receiveContainer: { input: 'ReceiveContainerInput!' },
    receiveInboundDelivery: { input: 'ReceiveInboundDeliveryInput!' },
    receiveStock: { input: 'ReceiveStockInput!' },
    recordStockCount: { input: 'RecordStockCountInput!' },
    recountStockCount: { id: 'ID!' },
    registerWorkflow: { input: 'RegisterWorkflowInput!' },
    releaseCarrier: { input: 'ReleaseCarrierInput!' },
    releaseOrder: { id: 'ID!' },
    releaseWork: { key: 'String', workflowId: 'ID!' },
    replayDelivery: { id: 'ID!' },
    reportWork: { input: 'ReportWorkInput!' },
    restoreAttachment: { id: 'ID!' },
    restoreCustomer: { id: 'ID!' },
    restoreDataType: { id: 'ID!' },
    restoreDevice: { id: 'ID!' },
    restoreInboundDelivery: { id: 'ID!' },
    restoreItem: { id: 'ID!' },
    restoreLocation: { id: 'ID!' },
    restoreOrder: { id: 'ID!' },
    restorePutAway: { id: 'ID!' },
    restoreReplenishmentOrder: { id: 'ID!' },
    restoreReplenishmentRule: { id: 'ID!' },
    restoreSite: { id: 'ID!' },
    restoreStockCount: { id: 'ID!' },
    restoreSupplier: { id: 'ID!' },
    restoreUser: { id: 'ID!' },
    resumeStockCount: { id: 'ID!' },
    revokeToken: { id: 'ID!' },
    sendContainer: { input: 'SendContainerInput!' },
    sendStock: { input: 'SendStockInput!' },
    shipOrder: { id: 'ID!' },
    signInWithBadge: { badge: 'String!' },
    signOut: { },
    signalWorkflow: { input: 'SignalWorkflowInput!' },
    stageOrder: { id: 'ID!' },
    startMovement: { id: 'ID!' },
    startPicking: { id: 'ID!' },
    startStockCount: { id: 'ID!' },
    startWork: { input: 'StartWorkInput!' },
    startWorkflow: { input: 'StartWorkflowInput!' },
    submitStockCount: { id: 'ID!' },
    syncWork: { workflowId: 'ID!' },
    takeForPutAway: { input: 'TakeForPutAwayInput!' },
    takeStock: { input: 'TakeStockInput!' },
    unblockStock: { input: 'BlockStockInput!' },
    unholdOrder: { id: 'ID!' },
    unregisterWorkflow: { name: 'String!' },
    updateAttachment: { input: 'UpdateAttachmentInput!' },
    updateCountPolicy: { input: 'UpdateCountPolicyInput!' },
    updateCustomer: { input: 'UpdateCustomerInput!' },
    updateDataType: { input: 'UpdateDataTypeInput!' },
    updateDevice: { input: 'UpdateDeviceInput!' },
    updateInboundDelivery: { input: 'UpdateInboundDeliveryInput!' },
    updateItem: { input: 'UpdateItemInput!' },
    updateLocation: { input: 'UpdateLocationInput!' },
    updateLot: { input: 'UpdateLotInput!' },
    updateOrder: { input: 'UpdateOrderInput!' },
    updateReplenishmentOrder: { input: 'UpdateReplenishmentOrderInput!' },
    updateReplenishmentRule: { input: 'UpdateReplenishmentRuleInput!' },
    updateSite: { input: 'UpdateSiteInput!' },
    updateStockCount: { input: 'UpdateStockCountInput!' },
    updateSupplier: { input: 'UpdateSupplierInput!' },
    updateTenant: { input: 'UpdateTenantInput!' },
    updateUser: { input: 'UpdateUserInput!' },
    userDataInput: { input: 'UserDataInput!' },
  },
  subscription: {
    workChanged: { all: 'Boolean' },
  },
};
