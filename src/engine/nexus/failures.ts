// Older SDKs answer in the Nexus protocol's own form of a failure, whose details may hold one of Temporal's.
import { fromJson, parseExactly, printExactly } from '../protocol/json.js';
import { payloadText } from '../protocol/payloads.js';
import { typeName } from '../protocol/codec.js';
import { enums, failure, type nexus } from '../protocol/proto.js';

const Retry = enums.NexusHandlerErrorRetryBehavior;

type Details = { state?: string; type?: string; retryableOverride?: boolean };

/** What kind of failure it is. Undefined for a kind that is not known, or whose details cannot be read. */
function unpacked({ metadata, details }: nexus.IFailure): failure.IFailure | undefined {
  try {
    const json = parseExactly(payloadText(details));
    const { state, type, retryableOverride } = json as Details;
    switch (metadata?.type) {
      case typeName(failure.Failure):
        return fromJson(failure.Failure, json, { isLenient: true });
      case 'nexus.OperationError':
        return state === 'canceled'
          ? { canceledFailureInfo: {} }
          : { applicationFailureInfo: { type: 'OperationError', nonRetryable: true } };
      case 'nexus.HandlerError': {
        const override = retryableOverride
          ? Retry.NEXUS_HANDLER_ERROR_RETRY_BEHAVIOR_RETRYABLE
          : Retry.NEXUS_HANDLER_ERROR_RETRY_BEHAVIOR_NON_RETRYABLE;
        return {
          nexusHandlerFailureInfo: {
            type: String(type ?? ''),
            retryBehavior: retryableOverride == null ? null : override,
          },
        };
      }
      default:
        return undefined;
    }
  } catch {
    return undefined;
  }
}

/** Keeps a failure of an unknown kind as the details of an application's failure. */
function wrapped({ metadata, details }: nexus.IFailure): failure.IFailure {
  const hasMetadata = Object.keys(metadata ?? {}).length > 0;
  if (!hasMetadata && !details?.length) return {};
  let value: unknown = payloadText(details) || undefined;
  try {
    value = parseExactly(payloadText(details));
  } catch {
    // It is kept as text.
  }
  const data = Buffer.from(printExactly({ metadata: hasMetadata ? metadata : undefined, details: value }));
  const payloads = [{ metadata: { encoding: Buffer.from('json/plain') }, data }];
  return { applicationFailureInfo: { type: 'NexusFailure', details: { payloads } } };
}

export function fromNexusFailure(given: nexus.IFailure): failure.IFailure {
  const { message, stackTrace, cause } = given;
  return {
    ...(unpacked(given) ?? wrapped(given)),
    message,
    stackTrace,
    ...(cause && { cause: fromNexusFailure(cause) }),
  };
}
