import { expect } from 'vitest';
import { eventually } from '../../support/processes.js';
import { ALREADY_EXISTS, FAILED_PRECONDITION, INVALID_ARGUMENT, NOT_FOUND } from './rig.js';

const [REACHABLE, CLOSED_ONLY, UNREACHABLE] = [1, 2, 3];

const rule = (targetBuildId, rampPercentage) => ({
  targetBuildId,
  percentageRamp: rampPercentage === undefined ? undefined : { rampPercentage },
});
const assign = (...args) => ({ insertAssignmentRule: { rule: rule(...args) } });
const redirect = (sourceBuildId, targetBuildId) => ({
  addCompatibleRedirectRule: { rule: { sourceBuildId, targetBuildId } },
});

function becomes(rig, buildId, reachability) {
  return eventually(async () => {
    const request = { apiMode: 1, versions: { buildIds: [buildId] }, reportTaskReachability: true };
    return (await rig.describeQueue(request)).versionsInfo[buildId].taskReachability === reachability;
  });
}

export const ruleScenarios = {
  async 'a run stays with the build that it was assigned to, until that is unreachable'(rig) {
    const [b1, b2] = ['b1', 'b2'].map((ruleBuildId) => rig.worker({ ruleBuildId }));
    await rig.changeRules(assign('b1'));
    const run = await rig.start('run');
    await b1.decide([rig.activity('own', { useWorkflowBuildId: true })]);
    await rig.changeRules(assign('b2'));
    await becomes(rig, 'b1', REACHABLE);
    await b1.work();
    await b1.decide([rig.activity('free')]);
    await b2.work();
    await b1.decide([rig.continueAsNew({ inheritBuildId: true })]);
    await b1.decide([rig.finish()]);
    expect((await rig.versioning(run)).inheritedBuildId).toBe('b1');
    await becomes(rig, 'b1', CLOSED_ONLY);
    await becomes(rig, 'b2', REACHABLE);
    await becomes(rig, 'never', UNREACHABLE);
  },

  async 'a chain of redirects moves a run and its waiting task'(rig) {
    const [b1, b3] = ['b1', 'b3'].map((ruleBuildId) => rig.worker({ ruleBuildId }));
    await rig.changeRules(assign('b1'));
    const run = await rig.start('run');
    await b1.decide();
    await rig.signal(run);
    await rig.changeRules(redirect('b1', 'b2'));
    await rig.changeRules(redirect('b2', 'b3'));
    await b3.decide();
    expect((await rig.versioning(run)).BuildIds).toEqual(['assigned:b3', 'versioned:b1', 'versioned:b3']);
    await becomes(rig, 'b1', UNREACHABLE);
    await becomes(rig, 'b3', REACHABLE);
  },

  async 'a run that began unversioned stays so'(rig) {
    const run = await rig.start('run');
    await rig.worker().decide();
    await rig.changeRules(assign('b1'));
    await rig.signal(run);
    await rig.worker().decide([rig.finish()]);
    expect((await rig.versioning(run)).assignedBuildId).toBeUndefined();
  },

  async 'a ramped rule takes a share, and a commit takes all'(rig) {
    await rig.changeRules(assign('b1'));
    await rig.changeRules(assign('b2', 50));
    await Promise.all(Array.from({ length: 60 }, (_, at) => rig.start(at)));
    const taken = { b1: 0, b2: 0 };
    const drain = async (ruleBuildId) => {
      while (taken.b1 + taken.b2 < 60) if (await rig.worker({ ruleBuildId }).pollWorkflow()) taken[ruleBuildId]++;
    };
    await Promise.all(['b1', 'b2'].map(drain));
    expect(Math.min(taken.b1, taken.b2)).toBeGreaterThan(10);
    const { assignmentRules } = rig.note('rules', await rig.changeRules({ commitBuildId: { targetBuildId: 'b2' } }));
    expect(assignmentRules.map((entry) => entry.rule)).toEqual([rule('b2', 100)]);
  },

  async 'changes that would break the rules are refused'(rig) {
    for (const change of [assign('b1'), assign('b2', 10), redirect('a', 'b'), redirect('b', 'c')]) {
      await rig.changeRules(change);
    }
    const taskQueue = rig.name;
    const before = await rig.call('getWorkerVersioningRules', { taskQueue });
    for (const [change, code] of [
      [{ ...assign('b3'), conflictToken: Buffer.from('stale') }, FAILED_PRECONDITION],
      [assign('b3', 101), INVALID_ARGUMENT],
      [assign('x'.repeat(256)), INVALID_ARGUMENT],
      [assign('a', 10), FAILED_PRECONDITION],
      [{ deleteAssignmentRule: { ruleIndex: 1 } }, FAILED_PRECONDITION],
      [{ replaceAssignmentRule: { ruleIndex: 2, rule: rule('b3') } }, INVALID_ARGUMENT],
      [{ commitBuildId: { targetBuildId: 'absent' } }, FAILED_PRECONDITION],
      [redirect('c', 'a'), FAILED_PRECONDITION],
      [redirect('a', 'c'), ALREADY_EXISTS],
      [redirect('b2', 'c'), FAILED_PRECONDITION],
      [redirect('d', ''), INVALID_ARGUMENT],
      [{ deleteCompatibleRedirectRule: { sourceBuildId: 'z' } }, NOT_FOUND],
    ]) {
      const request = { taskQueue, conflictToken: before.conflictToken, ...change };
      expect(await rig.refusal('updateWorkerVersioningRules', request)).toBe(code);
    }
    expect(await rig.call('getWorkerVersioningRules', { taskQueue })).toEqual(before);
    rig.note('rules', await rig.changeRules({ deleteAssignmentRule: { ruleIndex: 1, force: true } }));
    // Once there has been a full rule, even the last partly ramped one goes only by force.
    const after = await rig.call('getWorkerVersioningRules', { taskQueue });
    const removal = { taskQueue, conflictToken: after.conflictToken, deleteAssignmentRule: { ruleIndex: 0 } };
    expect(await rig.refusal('updateWorkerVersioningRules', removal)).toBe(FAILED_PRECONDITION);
    expect(await rig.refusal('getWorkerBuildIdCompatibility', { taskQueue })).toBe(7);
  },
};
