import type { Call } from '../call.js';
import type { Context } from '../context.js';
import type { Codec } from '../protocol/codec.js';
import { Code, invalidArgument, ServiceError, unimplemented } from '../protocol/errors.js';
import { api, health, operator, testing } from '../protocol/proto.js';
import { explain } from '../storage/inspect.js';
import { HANDLERS } from './handlers.js';

type Handler = (context: Context, request: object, call: Call) => object | Promise<object>;

export interface Method {
  /** As SDKs name it: `startWorkflowExecution`. */
  readonly name: string;
  /** As gRPC names it. */
  readonly path: string;
  readonly request: Codec<object>;
  readonly response: Codec<object>;
  readonly handler?: Handler;
  /** How the HTTP API offers it, if at all. */
  readonly http?: HttpRule;
}

/** The annotation `google.api.http`: a path under the name of its HTTP method, and more of the same. */
export type HttpRule = Partial<Record<'get' | 'post' | 'delete' | 'body', string>> & {
  additional_bindings?: HttpRule | HttpRule[];
};

interface ServiceDescriptor {
  fullName: string;
  methodsArray: {
    name: string;
    requestType: string;
    responseType: string;
    parsedOptions?: Record<string, HttpRule>[];
  }[];
  lookupType(name: string): Codec<object>;
}

const SERVICES = [api.WorkflowService, operator.OperatorService, testing.TestService, health.Health];

/** Every RPC of the protocol, with or without a handler. */
export const METHODS: readonly Method[] = (SERVICES as unknown as ServiceDescriptor[]).flatMap((service) =>
  service.methodsArray.map(({ name: rpc, requestType, responseType, parsedOptions }) => {
    const name = rpc.charAt(0).toLowerCase() + rpc.slice(1);
    let request: Codec<object> | undefined;
    let response: Codec<object> | undefined;
    return {
      name,
      path: `/${service.fullName.slice(1)}/${rpc}`,
      // Looking a type up builds it, which start-up should not wait for.
      get request() {
        return (request ??= service.lookupType(requestType));
      },
      get response() {
        return (response ??= service.lookupType(responseType));
      },
      http: parsedOptions?.map((option) => option['(google.api.http)']).find(Boolean),
      handler: (HANDLERS as unknown as Record<string, Handler | undefined>)[name],
    };
  }),
);

export function decodeRequest(method: Method, bytes: Uint8Array): object {
  try {
    return method.request.decode(bytes);
  } catch (error) {
    throw invalidArgument(`The request cannot be decoded: ${(error as Error).message}`);
  }
}

/** Runs one call. Neither its answer nor its refusal leaves before everything that it could have seen is on disk. */
export async function invoke(context: Context, method: Method, request: object, call: Call): Promise<object> {
  const { store } = context;
  if (!method.handler) throw unimplemented(`The engine does not implement ${method.path}.`);
  const failureBefore = store.lastFailure;
  let response: object | undefined;
  let refusal: ServiceError | undefined;
  try {
    response = await method.handler(context, request, call);
  } catch (error) {
    if (!(error instanceof ServiceError)) {
      // An unexpected error may have left a change half made, so the open batch is undone.
      store.abort(error);
      throw new ServiceError(Code.INTERNAL, `The engine failed in ${method.name}: ${explain(error)}`);
    }
    refusal = error;
  }
  await store.durable();
  if (store.lastFailure && store.lastFailure !== failureBefore) throw store.lastFailure;
  if (refusal) throw refusal;
  return response!;
}
