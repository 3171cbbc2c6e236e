// What the engine's bundle has in place of `@temporalio/proto`, whose thousand types take longer to build than the rest
// of the engine takes to start. Here a type is built when it is first named.
import protobufjs from 'protobufjs/light.js';

/** A type or an enum in protobufjs's JSON form, or a service's RPCs; and the full names of the definitions that its fields use. */
interface Definition {
  descriptor: protobufjs.IType | protobufjs.IEnum | { methodsArray: object[] };
  needs: string[];
}

type Tree = Record<string, unknown>;

function split(fullName: string): { packageName: string; name: string } {
  const dot = fullName.lastIndexOf('.');
  return { packageName: fullName.slice(0, dot), name: fullName.slice(dot + 1) };
}

/** Left to itself, a type generates five functions when it is first used. The engine needs at most these two. */
function generateOnDemand(type: protobufjs.Type): void {
  const { encoder, decoder, Reader, Writer, util } = protobufjs;
  const scope = (): object => {
    type.root.resolveAll();
    return { Reader, Writer, util, types: type.fieldsArray.map(({ resolvedType }) => resolvedType) };
  };
  type.encode = (...args) => {
    const names = scope();
    type.encode = encoder(type)(names) as typeof type.encode;
    return type.encode(...args);
  };
  type.decode = (...args) => {
    const names = { ...scope(), C: type.ctor };
    type.decode = decoder(type)(names) as typeof type.decode;
    return type.decode(...args);
  };
}

/** `definitions` has each `Definition` as JSON text, by full name. The result is laid out as `@temporalio/proto` is. */
export function lazyProtocol(definitions: Record<string, string>): Tree {
  const root = new protobufjs.Root();
  const built = new Map<string, unknown>();

  function build(fullName: string): unknown {
    if (built.has(fullName)) return built.get(fullName);
    const { descriptor, needs } = JSON.parse(definitions[fullName]!) as Definition;
    // In the root, a service would have all its messages built with the first.
    if ('methodsArray' in descriptor) return { ...descriptor, fullName: `.${fullName}`, lookupType: build };
    const { packageName, name } = split(fullName);
    const object = root.define(packageName, { [name]: descriptor }).get(name);
    built.set(fullName, object instanceof protobufjs.Enum ? object.values : object);
    if (object instanceof protobufjs.Type) generateOnDemand(object);
    for (const needed of needs) build(needed);
    return built.get(fullName);
  }

  const tree: Tree = {};
  for (const fullName of Object.keys(definitions)) {
    const { packageName, name } = split(fullName);
    const holder = packageName.split('.').reduce((parent, part) => (parent[part] ??= {}) as Tree, tree);
    Object.defineProperty(holder, name, {
      configurable: true,
      enumerable: true,
      get: () => Object.defineProperty(holder, name, { value: build(fullName) })[name],
    });
  }
  return tree;
}
