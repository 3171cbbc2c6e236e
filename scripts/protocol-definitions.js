// Cuts Temporal's protobuf descriptor into the pieces that src/engine/protocol/lazy-protocol.ts takes.
import proto from '@temporalio/proto';
import protobufjs from 'protobufjs/light.js';

const { Enum, Service, Type } = protobufjs;
const PACKAGES = ['temporal.api', 'grpc.health', 'google.rpc'];
const LEFT_OUT = 'temporal.api.cloud.';

const nameOf = (object) => object.fullName.slice(1);
const outermost = (object) => (object.parent instanceof Type ? outermost(object.parent) : object);
const byName = (objects, describe) => Object.fromEntries(objects.map((object) => [object.name, describe(object)]));

/** Names in it are full ones, since a short one could mean something else among only the types built so far. */
function describe(object, needs) {
  if (object instanceof Enum) return { edition: object.toJSON().edition, values: object.values };
  if (object instanceof Service) {
    const describeMethod = (method) => ({
      name: method.name,
      requestType: nameOf(method.resolve().resolvedRequestType),
      responseType: nameOf(method.resolvedResponseType),
      parsedOptions: method.parsedOptions?.filter((option) => option['(google.api.http)']),
    });
    return { methodsArray: object.methodsArray.map(describeMethod) };
  }
  const describeField = (field) => {
    const { resolvedType } = field.resolve();
    if (resolvedType) needs.add(outermost(resolvedType));
    return { ...field.toJSON(), protoName: undefined, type: resolvedType?.fullName ?? field.type };
  };
  const { edition, oneofs } = object.toJSON();
  const nested = byName(object.nestedArray, (inner) => describe(inner, needs));
  return { edition, oneofs, fields: byName(object.fieldsArray, describeField), nested };
}

function definedIn(namespace) {
  return namespace.nestedArray.flatMap((object) => {
    if (object instanceof Type || object instanceof Enum || object instanceof Service) return [object];
    return object.nestedArray ? definedIn(object) : [];
  });
}

export function protocolDefinitions() {
  const root = proto.temporal.api.common.v1.Payload.root.resolveAll();
  const wanted = PACKAGES.flatMap((name) => definedIn(root.lookup(name)));
  const objects = new Set(wanted.filter((object) => !nameOf(object).startsWith(LEFT_OUT)));
  const definitions = {};
  for (const object of objects) {
    const needs = new Set();
    const descriptor = describe(object, needs);
    definitions[nameOf(object)] = JSON.stringify({ descriptor, needs: [...needs].map(nameOf) });
    const messages = object.methodsArray?.flatMap((rpc) => [rpc.resolvedRequestType, rpc.resolvedResponseType]);
    for (const other of [...needs, ...(messages ?? [])]) objects.add(other);
  }
  return definitions;
}
