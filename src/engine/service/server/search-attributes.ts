import type { Context } from '../../context.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { api, operator } from '../../protocol/proto.js';
import { withAttributesAdded, withAttributesRemoved } from '../../visibility/custom-attributes.js';
import { SYSTEM_ATTRIBUTES } from '../../visibility/search-attributes.js';

const NOT_SET = 'SearchAttributes are not set on request.';

export function addSearchAttributes(
  { namespaces }: Context,
  request: operator.IAddSearchAttributesRequest,
): operator.IAddSearchAttributesResponse {
  const added = request.searchAttributes ?? {};
  if (Object.keys(added).length === 0) throw invalidArgument(NOT_SET);
  namespaces.update(withAttributesAdded(namespaces.require(request.namespace), added));
  return {};
}

export function removeSearchAttributes(
  { namespaces }: Context,
  request: operator.IRemoveSearchAttributesRequest,
): operator.IRemoveSearchAttributesResponse {
  if (!request.searchAttributes?.length) throw invalidArgument(NOT_SET);
  namespaces.update(withAttributesRemoved(namespaces.require(request.namespace), request.searchAttributes));
  return {};
}

export function listSearchAttributes(
  { namespaces }: Context,
  request: operator.IListSearchAttributesRequest,
): operator.IListSearchAttributesResponse {
  const { searchAttributes } = namespaces.require(request.namespace);
  return { customAttributes: searchAttributes, systemAttributes: SYSTEM_ATTRIBUTES };
}

/** This older call names no namespace, so it gives only what all of them have. */
export function getSearchAttributes(): api.IGetSearchAttributesResponse {
  return { keys: SYSTEM_ATTRIBUTES };
}
