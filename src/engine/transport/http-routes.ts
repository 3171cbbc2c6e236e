// The routes of Temporal's HTTP API, from the annotations in its descriptor, and how a call's URL fills its request.
import type { Type } from 'protobufjs/light.js';
import { Code, invalidArgument, ServiceError, unimplemented } from '../protocol/errors.js';
import { camelCase, fieldNamed } from '../protocol/json.js';
import { type HttpRule, type Method, METHODS } from '../service/dispatcher.js';

interface Route {
  method: Method;
  verb: string;
  /** Each is a literal, or the path of a request's field in braces. */
  segments: string[];
  hasBody: boolean;
}

export interface Match extends Route {
  /** The values in the URL's path, by the paths of their fields. */
  variables: [field: string, value: string][];
}

const isVariable = (segment: string): boolean => segment.startsWith('{');

function routesOf(method: Method, rule: HttpRule): Route[] {
  const own = (['get', 'post', 'delete'] as const).flatMap((verb) => {
    const segments = rule[verb]?.split('/');
    return segments ? { method, verb: verb.toUpperCase(), segments, hasBody: rule.body === '*' } : [];
  });
  return [...own, ...[rule.additional_bindings ?? []].flat().flatMap((more) => routesOf(method, more))];
}

let routes: Route[] | undefined;

/** Where two routes match a path, the one with fewer variables is meant. */
export function httpRoutes(): Route[] {
  const variableCount = ({ segments }: Route): number => segments.filter(isVariable).length;
  routes ??= METHODS.flatMap((method) => (method.http ? routesOf(method, method.http) : [])).sort(
    (a, b) => variableCount(a) - variableCount(b),
  );
  return routes;
}

export function matchRoute(verb: string | undefined, path: string): Match {
  let given: string[];
  try {
    given = path.split('/').map(decodeURIComponent);
  } catch {
    throw invalidArgument('The path has a malformed escape.');
  }
  const candidates = httpRoutes().filter(
    ({ segments }) =>
      segments.length === given.length && segments.every((segment, at) => isVariable(segment) || segment === given[at]),
  );
  const route = candidates.find((each) => each.verb === verb);
  if (!route)
    throw candidates.length > 0 ? unimplemented('Method Not Allowed') : new ServiceError(Code.NOT_FOUND, 'Not Found');
  const variables = route.segments.flatMap((segment, at): Match['variables'] =>
    isVariable(segment) ? [[segment.slice(1, -1), given[at]!]] : [],
  );
  return { ...route, variables };
}

const BOOLEANS: Record<string, boolean> = { true: true, t: true, '1': true, false: false, f: false, '0': false };

/** Sets the field that a dotted path names, in a request's JSON. As on Temporal, a path that names none is passed over. */
export function setField(type: Type, json: Record<string, unknown>, path: string, text: string): void {
  const [name = '', ...rest] = path.split('.');
  const field = fieldNamed(type, name);
  if (!field) return;
  const key = Object.keys(json).find((each) => camelCase(each) === field.name) ?? field.name;
  const inner = field.resolvedType;
  if (rest.length > 0) {
    if (!inner || 'valuesById' in inner) return;
    const holder = (json[key] ??= {});
    if (typeof holder === 'object') setField(inner, holder as Record<string, unknown>, rest.join('.'), text);
    return;
  }
  const isEnumNumber = inner && 'valuesById' in inner && /^\d+$/.test(text);
  const value = field.type === 'bool' ? (BOOLEANS[text.toLowerCase()] ?? text) : isEnumNumber ? Number(text) : text;
  json[key] = field.repeated ? [...((json[key] as unknown[] | undefined) ?? []), value] : value;
}
