// Written by `npm run schema`. Do not edit.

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
  outcome: DeliveryOutcome;
  workflowId: string;
}

export type DeliveryOutcome = 'ALREADY_RUNNING' | 'FAILED' | 'NOT_RUNNING' | 'PENDING' | 'SIGNALLED' | 'STARTED';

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

export interface IdFilter {
  eq?: string | null | undefined;
  in?: ReadonlyArray<string> | null | undefined;
  isNull?: boolean | null | undefined;
  ne?: string | null | undefined;
}

export interface NewTenantResult {
  __typename: 'NewTenantResult';
  tenant: Tenant;
  token: string;
  workflows: Array<Delivery>;
}

export interface PageInfo {
  __typename: 'PageInfo';
  endCursor: string | null;
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  startCursor: string | null;
}

export interface RevocationResult {
  __typename: 'RevocationResult';
  details: Token;
  workflows: Array<Delivery>;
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

export interface Operations {
  query: {
    device: { args: { id: string }; result: Device | null };
    devices: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<DeviceOrderBy> | null | undefined; search?: string | null | undefined; where?: DeviceWhere | null | undefined }; result: DeviceConnection };
    me: { args: Record<string, never>; result: Caller };
    /** The caller's own. */
    tenant: { args: Record<string, never>; result: Tenant };
    tenants: { args: Record<string, never>; result: Array<Tenant> };
    tokens: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<TokenOrderBy> | null | undefined; where?: TokenWhere | null | undefined }; result: TokenConnection };
    user: { args: { id: string }; result: User | null };
    users: { args: { after?: string | null | undefined; before?: string | null | undefined; first?: number | null | undefined; includeDeleted?: boolean | null | undefined; last?: number | null | undefined; orderBy?: ReadonlyArray<UserOrderBy> | null | undefined; search?: string | null | undefined; where?: UserWhere | null | undefined }; result: UserConnection };
  };
  mutation: {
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
    deleteDevice: { args: { id: string }; result: DeviceResult };
    deleteUser: { args: { id: string }; result: UserResult };
    restoreDevice: { args: { id: string }; result: DeviceResult };
    restoreUser: { args: { id: string }; result: UserResult };
    revokeToken: { args: { id: string }; result: RevocationResult };
    /** Called with a device's token. Starts a session for the badge's owner, and ends the device's last one. */
    signInWithBadge: { args: { badge: string }; result: TokenResult };
    /** Ends the caller's token if it is a session, and says whether it was. Other kinds stay valid. */
    signOut: { args: Record<string, never>; result: boolean };
    updateDevice: { args: { input: UpdateDeviceInput }; result: DeviceResult };
    /** Changes the caller's own. */
    updateTenant: { args: { input: UpdateTenantInput }; result: TenantResult };
    updateUser: { args: { input: UpdateUserInput }; result: UserResult };
  };
  subscription: {
  };
}

export const argumentTypes: Record<keyof Operations, Record<string, Record<string, string>>> = {
  query: {
    device: { id: 'ID!' },
    devices: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[DeviceOrderBy!]', search: 'String', where: 'DeviceWhere' },
    me: { },
    tenant: { },
    tenants: { },
    tokens: { after: 'String', before: 'String', first: 'Int', last: 'Int', orderBy: '[TokenOrderBy!]', where: 'TokenWhere' },
    user: { id: 'ID!' },
    users: { after: 'String', before: 'String', first: 'Int', includeDeleted: 'Boolean', last: 'Int', orderBy: '[UserOrderBy!]', search: 'String', where: 'UserWhere' },
  },
  mutation: {
    createBadge: { input: 'CreateTokenInput!' },
    createDevice: { input: 'CreateDeviceInput!' },
    createDeviceToken: { input: 'CreateDeviceTokenInput!' },
    createTenant: { input: 'CreateTenantInput!' },
    createToken: { input: 'CreateTokenInput!' },
    createUser: { input: 'CreateUserInput!' },
    deleteDevice: { id: 'ID!' },
    deleteUser: { id: 'ID!' },
    restoreDevice: { id: 'ID!' },
    restoreUser: { id: 'ID!' },
    revokeToken: { id: 'ID!' },
    signInWithBadge: { badge: 'String!' },
    signOut: { },
    updateDevice: { input: 'UpdateDeviceInput!' },
    updateTenant: { input: 'UpdateTenantInput!' },
    updateUser: { input: 'UpdateUserInput!' },
  },
  subscription: {
  },
};
