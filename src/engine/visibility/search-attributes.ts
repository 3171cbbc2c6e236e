import { sizeOf } from '../protocol/codec.js';
import { pascalName, ValueType } from '../protocol/enums.js';
import { invalidArgument } from '../protocol/errors.js';
import { isRemoval, payloadText } from '../protocol/payloads.js';
import { common, type enums } from '../protocol/proto.js';
import type { Settings } from '../settings.js';
import type { Namespace } from '../storage/namespaces.js';
import { COLUMNS } from './columns.js';
import { decodeValues } from './values.js';

const { BOOL, DATETIME, INT, KEYWORD, KEYWORD_LIST } = ValueType;

/** Defined in every namespace, and open to callers. */
const PREDEFINED = {
  BatcherNamespace: KEYWORD,
  BatcherUser: KEYWORD,
  BinaryChecksums: KEYWORD_LIST,
  BuildIds: KEYWORD_LIST,
  TemporalChangeVersion: KEYWORD_LIST,
  TemporalNamespaceDivision: KEYWORD,
  TemporalPauseInfo: KEYWORD_LIST,
  TemporalReportedProblems: KEYWORD_LIST,
  TemporalSchedulePaused: BOOL,
  TemporalScheduledById: KEYWORD,
  TemporalScheduledStartTime: DATETIME,
};

/** Defined in every namespace, and set only by the engine. */
const PROTECTED = {
  ...Object.fromEntries([...COLUMNS].map(([name, { type }]) => [name, type])),
  TemporalExternalPayloadCount: INT,
  TemporalExternalPayloadSizeBytes: INT,
  TemporalUsedWorkerDeploymentVersions: KEYWORD_LIST,
  TemporalWorkerDeployment: KEYWORD,
  TemporalWorkerDeploymentVersion: KEYWORD,
  TemporalWorkflowVersioningBehavior: KEYWORD,
};

export const SYSTEM_ATTRIBUTES: Readonly<Record<string, enums.IndexedValueType>> = { ...PREDEFINED, ...PROTECTED };

const TYPE_NAMES = new Map(Object.values(ValueType).map((type) => [type, pascalName(ValueType, type)]));

export function valueTypeName(type: enums.IndexedValueType): string {
  return TYPE_NAMES.get(type) ?? String(type);
}

export function attributeType(name: string, namespace: Namespace): enums.IndexedValueType | undefined {
  if (Object.hasOwn(SYSTEM_ATTRIBUTES, name)) return SYSTEM_ATTRIBUTES[name];
  return Object.hasOwn(namespace.searchAttributes, name) ? namespace.searchAttributes[name] : undefined;
}

/** Refuses what Temporal refuses. Returns the attributes with the `type` metadata that SDKs decode them by. */
export function checkSearchAttributes(
  attributes: common.ISearchAttributes | null | undefined,
  namespace: Namespace,
  settings: Settings,
): common.ISearchAttributes | undefined {
  if (!attributes) return undefined;
  const fields = Object.entries(attributes.indexedFields ?? {});
  if (fields.length > settings.maxSearchAttributes) {
    throw invalidArgument(`number of search attributes ${fields.length} exceeds limit ${settings.maxSearchAttributes}`);
  }
  const checked = fields.map(([name, payload]) => [name, checkField(name, payload, namespace, settings)] as const);
  const size = sizeOf(common.SearchAttributes, attributes);
  if (size > settings.maxSearchAttributesBytes) {
    throw invalidArgument(
      `total size of search attributes ${size} exceeds size limit ${settings.maxSearchAttributesBytes}`,
    );
  }
  return { indexedFields: Object.fromEntries(checked) };
}

function checkField(name: string, payload: common.IPayload, namespace: Namespace, settings: Settings): common.IPayload {
  if (Object.hasOwn(PROTECTED, name)) throw invalidArgument(`${name} attribute can't be set in SearchAttributes`);
  const type = attributeType(name, namespace);
  if (!type) throw invalidArgument(`Namespace ${namespace.name} has no mapping defined for search attribute ${name}`);
  if (isRemoval(payload)) return payload;
  const size = payload.data?.length ?? 0;
  if (size > settings.maxSearchAttributeBytes) {
    throw invalidArgument(
      `search attribute ${name} value size ${size} exceeds size limit ${settings.maxSearchAttributeBytes}`,
    );
  }
  if (!decodeValues(payload, type)) {
    const value = payloadText(payload.data);
    throw invalidArgument(`invalid value for search attribute ${name} of type ${valueTypeName(type)}: ${value}`);
  }
  return withType(payload, type);
}

function withType({ metadata, data }: common.IPayload, type: enums.IndexedValueType): common.IPayload {
  return { metadata: { ...metadata, type: Buffer.from(valueTypeName(type)) }, data };
}

/** Leaves out the attributes that have been removed from the namespace, or defined again with another type. */
export function definedAttributes(
  attributes: common.ISearchAttributes | null | undefined,
  namespace: Namespace,
): common.ISearchAttributes | undefined {
  const fields = Object.entries(attributes?.indexedFields ?? {}).flatMap(([name, payload]) => {
    const type = attributeType(name, namespace);
    const written = payloadText(payload.metadata?.type);
    const isDefined = type && !isRemoval(payload) && (!written || written === valueTypeName(type));
    return isDefined ? [[name, withType(payload, type)] as const] : [];
  });
  return fields.length > 0 ? { indexedFields: Object.fromEntries(fields) } : undefined;
}
