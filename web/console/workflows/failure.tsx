import type { VNode } from 'preact';
import type { FailureView } from '../../../src/api/console/views.js';
import { Code, Json } from '../ui/json.js';

/** The failure and each of its causes, outermost first. */
function causesOf(failure: FailureView | null | undefined): FailureView[] {
  return failure ? [failure, ...causesOf(failure.cause)] : [];
}

/** The root cause comes first, since the wrappers around it all read alike. */
export function Failure({ failure }: { failure: FailureView }): VNode {
  const causes = causesOf(failure).reverse();
  return (
    <div class="failure stack tight">
      <p>{headline(causes[0] ?? failure)}</p>
      {causes.some((cause) => cause.stackTrace || cause.cause) && (
        <details>
          <summary>Causes and stack trace</summary>
          <div class="stack tight">
            {causes.map((cause, index) => (
              <div key={index} class="stack tight">
                <Code
                  text={
                    cause.stackTrace?.includes(cause.message ?? '')
                      ? cause.stackTrace
                      : `${headline(cause)}\n${cause.stackTrace ?? ''}`
                  }
                />
                {cause.applicationFailureInfo?.details && <Json value={cause.applicationFailureInfo.details} />}
              </div>
            ))}
          </div>
        </details>
      )}
    </div>
  );
}

function headline({ message, applicationFailureInfo }: FailureView): string {
  return [applicationFailureInfo?.type, message].filter(Boolean).join(': ');
}
