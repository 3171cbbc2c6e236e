// The thread in which triggers' expressions are evaluated. See evaluate.ts.
import { createContext, Script } from 'node:vm';
import { parentPort } from 'node:worker_threads';
import { evaluate } from 'feelin';

export interface Question {
  expression: string;
  variables: { before: unknown; after: unknown };
}

/** The value is JSON text, since FEEL's dates and ranges cannot be sent between threads as they are. */
export type Answer = { json: string | undefined } | { error: string };

const TIME_LIMIT_MS = 1000;

// Only a script can be given a time limit. The limit covers whatever the script calls.
const script = new Script('run()');
const context = createContext({});

function answer({ expression, variables }: Question): Answer {
  context.run = () => {
    const { value } = evaluate(expression, variables);
    // A date would become a text, and pass for a data id.
    return JSON.stringify((value as { toJSON?: unknown } | null)?.toJSON ? { value } : value);
  };
  try {
    return { json: script.runInContext(context, { timeout: TIME_LIMIT_MS }) as string | undefined };
  } catch (error) {
    return { error: (error as Error).message };
  }
}

parentPort!.on('message', (question: Question) => parentPort!.postMessage(answer(question)));
