import { EventEmitter, on } from 'node:events';
import { z } from 'zod';
import { requireAccess } from '../../../access/index.js';
import type { Caller } from '../../../database/index.js';
import { maySee, WORK_CHANNEL, type WorkNotice, workOf } from '../../../work/index.js';
import { builder } from '../builder.js';
import { subscription } from '../operations.js';
import { AssignmentType } from './types.js';

const WorkChangeKind = builder.enumType('WorkChangeKind', {
  values: {
    OFFERED: { description: 'It can be claimed.' },
    ASSIGNED: { description: 'Someone has it: by a new claim or assignment, or with a step that no answer opened.' },
    STEP: { description: 'An answer has moved it on.' },
    REMOVED: { description: 'It has left the list.' },
  },
});

const WorkChange = builder.objectRef<WorkNotice>('WorkChange').implement({
  fields: (t) => ({
    workflowId: t.exposeID('workflowId'),
    key: t.exposeString('key'),
    kind: t.expose('kind', { type: WorkChangeKind }),
    assignment: t.field({
      type: AssignmentType,
      nullable: true,
      description: "The work as it is now. Null once it is gone, or no longer the caller's to see.",
      resolve: async ({ tenantId, workflowId, key }, _args, context) =>
        (await workOf(context, tenantId, workflowId)).find(
          (work) => work.key === key && work.state === 'OPEN' && maySee(context.caller, work),
        ),
    }),
  }),
});

function concerns({ userId, roles }: Caller, notice: WorkNotice): boolean {
  return notice.userIds.includes(userId) || notice.roles.some((role) => roles.includes(role));
}

subscription('workChanged', {
  access: 'signedIn',
  description: "Fires when the caller's work, its step, or the work that they could claim changes.",
  args: { all: z.boolean().nullish().describe("Everyone's work. It needs the role reader.") },
  type: WorkChange,
  subscribe({ caller, services, signal }, { all }) {
    if (all) requireAccess(caller, 'reader');
    const emitter = new EventEmitter();
    // Listening begins here and not in the generator, so that nothing is missed once the stream is open.
    const notices = on(emitter, 'notice', { signal });
    const stopListening = services.database.listen(WORK_CHANNEL, (text) => {
      const notice = JSON.parse(text) as WorkNotice;
      if (notice.tenantId === caller.tenantId && (all || concerns(caller, notice))) emitter.emit('notice', notice);
    });
    signal.addEventListener('abort', stopListening);
    return (async function* () {
      for await (const [notice] of notices) yield notice as WorkNotice;
    })();
  },
});
