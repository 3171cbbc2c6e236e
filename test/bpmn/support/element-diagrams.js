// One small diagram for each behaviour that elements.test.js looks at, by the name of its first workflow.
import { boundary, definitions, diagram, escape, event, flow, node, nodes, path, process, tag, timer } from './xml.js';

const tasks = (ids) => nodes('serviceTask', ids);
const ends = (ids) => nodes('endEvent', ids);
const sub = (id, ...content) =>
  node('subProcess', id, node('startEvent', `${id}Start`), node('endEvent', `${id}End`), ...content);
const eventSub = (id, definition, interrupting, ...content) =>
  node(
    'subProcess',
    id,
    { triggeredByEvent: true },
    node('startEvent', `${id}Start`, { isInterrupting: interrupting }, definition),
    ...content,
  );
const undoable = (id, handler) => [
  node('serviceTask', id),
  node('serviceTask', handler, { isForCompensation: true }),
  boundary(`${id}Undo`, id, event('compensate')),
  tag('association', { sourceRef: `${id}Undo`, targetRef: handler }),
];
const multi = (attributes, zeebe, ...content) =>
  tag(
    'multiInstanceLoopCharacteristics',
    attributes,
    zeebe ? tag('extensionElements', {}, tag('zeebe:loopCharacteristics', zeebe)) : '',
    ...content,
  );
const loop = (attributes, condition) =>
  tag('standardLoopCharacteristics', attributes, condition ? tag('loopCondition', {}, escape(condition)) : '');
const lane = (name, ids) =>
  tag(
    'lane',
    { id: name, name },
    ids.split(' ').map((id) => tag('flowNodeRef', {}, id)),
  );
const conditional = (text) => event('conditional', {}, tag('condition', {}, escape(text)));

export const DIAGRAMS = {
  TaskKinds: diagram(
    'TaskKinds',
    ['task', 'serviceTask', 'sendTask', 'scriptTask', 'businessRuleTask', 'subProcess'].map((kind, at) =>
      node(kind, `t${at}`),
    ),
    node('intermediateThrowEvent', 'jump', event('link', { name: 'L' })),
    node('intermediateCatchEvent', 'land', event('link', { name: 'L' })),
    path('start t0 t1 t2 jump', 'land t3 t4 t5 end'),
  ),

  Conditions: diagram(
    'Conditions',
    node('exclusiveGateway', 'route'),
    ends('heavy express local'),
    path('start route'),
    flow('route', 'heavy', { when: '= parcel.weight > 30' }),
    flow('route', 'express', { when: "${service == 'express' && !held}" }),
    flow('route', 'local', { when: "bpmn:getDataObject('zone') = 1" }),
    flow('route', 'end', { when: 'some line in lines satisfies line.hazardous' }),
  ),

  Decided: diagram(
    'Decided',
    node('exclusiveGateway', 'carrier'),
    ends('road'),
    path('start carrier'),
    flow('carrier', 'road', { label: 'Road' }),
    flow('carrier', 'end', { label: 'Air' }),
  ),

  Reminders: diagram(
    'Reminders',
    node('receiveTask', 'Paid'),
    tasks('remind cancel'),
    ends('reminded cancelled'),
    boundary('daily', 'Paid', timer('R3/P1D', 'timeCycle'), { interrupting: false }),
    boundary('week', 'Paid', timer('= patience')),
    path('start Paid end', 'daily remind reminded', 'week cancel cancelled'),
  ),

  Race: diagram(
    'Race',
    node('eventBasedGateway', 'wait'),
    node('intermediateCatchEvent', 'Yes', event('message')),
    node('intermediateCatchEvent', 'No', event('message')),
    node('intermediateCatchEvent', 'hour', timer('PT1H')),
    node('receiveTask', 'NoAgain', { messageRef: 'no' }),
    ends('refused late'),
    path('start wait Yes NoAgain end', 'wait No refused', 'wait hour late'),
  ).replace('<process', '<message id="no" name="No"/><process'),

  Broadcast: diagram(
    'Broadcast',
    node('receiveTask', 'Go'),
    nodes('parallelGateway', 'split join'),
    ['left', 'right'].map((id) => node('intermediateCatchEvent', id, event('signal', { signalRef: 'Alarm' }))),
    path('start Go split left join end', 'split right join'),
  ),

  Watched: diagram(
    'Watched',
    node('receiveTask', 'Never'),
    tasks('warn'),
    ends('warned hot'),
    boundary('warm', 'Never', conditional('degrees > 8'), { interrupting: false }),
    boundary('tooWarm', 'Never', conditional('degrees > 20')),
    path('start Never end', 'warm warn warned', 'tooWarm hot'),
  ),

  Errors: diagram(
    'Errors',
    tasks('charge'),
    ends('declined broken'),
    boundary('anyError', 'charge', event('error')),
    boundary('noFunds', 'charge', event('error', { errorRef: 'NO_FUNDS' })),
    path('start charge end', 'noFunds declined', 'anyError broken'),
  ),

  Uncaught: diagram(
    'Uncaught',
    sub(
      'inner',
      node('endEvent', 'lost', event('error', { errorRef: 'LOST' })),
      node('exclusiveGateway', 'found', { default: 'found-lost' }),
      path('innerStart found lost'),
      flow('found', 'innerEnd', { when: 'found' }),
    ),
    boundary('other', 'inner', event('error', { errorRef: 'OTHER' })),
    path('start inner end', 'other end'),
  ),

  Escalating: diagram(
    'Escalating',
    sub(
      'inner',
      node('intermediateThrowEvent', 'late', event('escalation', { escalationRef: 'LATE' })),
      tasks('carryOn never'),
      node('intermediateThrowEvent', 'giveUp', event('escalation', { escalationRef: 'HOPELESS' })),
      path('innerStart late carryOn giveUp never innerEnd'),
    ),
    boundary('onLate', 'inner', event('escalation', { escalationRef: 'LATE' }), { interrupting: false }),
    boundary('onAny', 'inner', event('escalation')),
    tasks('apologise'),
    ends('apologised abandoned'),
    path('start inner end', 'onLate apologise apologised', 'onAny abandoned'),
  ),

  EventSubs: diagram(
    'EventSubs',
    node('receiveTask', 'Finish'),
    path('start Finish end'),
    eventSub('noting', event('message', { messageRef: 'noteMessage' }), false, tasks('note'), path('notingStart note')),
    eventSub(
      'stopping',
      event('message', { messageRef: 'stop' }),
      true,
      tasks('tidy'),
      ends('stopped'),
      path('stoppingStart tidy stopped'),
    ),
  ).replace('<process', '<message id="noteMessage" name="Note"/><message id="stop" name="Stop"/><process'),

  Terminating: diagram(
    'Terminating',
    sub(
      'inner',
      node('parallelGateway', 'split'),
      node('userTask', 'count'),
      tasks('lookUp'),
      node('endEvent', 'enough', event('terminate')),
      path('innerStart split count innerEnd', 'split lookUp enough'),
    ),
    node('receiveTask', 'Finish'),
    path('start inner Finish end'),
  ),

  Saga: diagram(
    'Saga',
    undoable('reserve', 'release'),
    sub('inner', undoable('bookTruck', 'cancelTruck'), path('innerStart bookTruck innerEnd')),
    undoable('charge', 'refund'),
    undoable('ship', 'recall'),
    boundary('failed', 'ship', event('error')),
    node('intermediateThrowEvent', 'undoCharge', event('compensate', { activityRef: 'charge' })),
    node('endEvent', 'undone', event('compensate')),
    tasks('tell'),
    path('start reserve inner charge ship end', 'failed undoCharge tell undone'),
  ),

  Transaction: diagram(
    'Transaction',
    node(
      'transaction',
      'booking',
      node('startEvent', 'begin'),
      undoable('reserve', 'release'),
      node('endEvent', 'off', event('cancel')),
      path('begin reserve off'),
    ),
    boundary('cancelled', 'booking', event('cancel')),
    tasks('tell'),
    ends('told'),
    path('start booking end', 'cancelled tell told'),
  ),

  Instances: diagram(
    'Instances',
    node(
      'serviceTask',
      'weigh',
      multi(
        { 'waybill:concurrency': 3 },
        {
          inputCollection: '= parcels',
          inputElement: 'parcel',
          outputCollection: 'weights',
          outputElement: '= weight',
        },
      ),
    ),
    path('start weigh end'),
  ),

  Quorum: diagram(
    'Quorum',
    node(
      'receiveTask',
      'Vote',
      multi(
        {},
        undefined,
        tag('loopCardinality', {}, '5'),
        tag('completionCondition', {}, escape('${nrOfCompletedInstances >= 2}')),
      ),
    ),
    path('start Vote end'),
  ),

  Loops: diagram(
    'Loops',
    node('serviceTask', 'retry', loop({ loopMaximum: 3 }, 'not(done)')),
    node('serviceTask', 'skip', loop({ testBefore: true }, 'wanted')),
    node('serviceTask', 'twice', loop({ testBefore: true }, 'loopCounter < 2')),
    path('start retry skip twice end'),
  ),

  Caller: definitions(
    process(
      'Caller',
      node('callActivity', 'callIt', { calledElement: 'Callee' }),
      boundary('slow', 'callIt', event('escalation'), { interrupting: false }),
      boundary('failed', 'callIt', event('error', { errorRef: 'NO' })),
      boundary('GiveUp', 'callIt', event('message')),
      ends('noticed refused gaveUp'),
      path('start callIt end', 'slow noticed', 'failed refused', 'GiveUp gaveUp'),
    ),
    node(
      'process',
      'Callee',
      node('startEvent', 'called'),
      node('intermediateThrowEvent', 'warn', event('escalation')),
      node('receiveTask', 'Verdict'),
      node('exclusiveGateway', 'accepted', { default: 'accepted-no' }),
      ends('yes'),
      node('endEvent', 'no', event('error', { errorRef: 'NO' })),
      path('called warn Verdict accepted no'),
      flow('accepted', 'yes', { when: 'accepted' }),
    ),
  ),

  Buyer: definitions(
    tag(
      'collaboration',
      {},
      tag('messageFlow', { sourceRef: 'order', targetRef: 'Ordered' }),
      tag('messageFlow', { sourceRef: 'confirm', targetRef: 'Confirmed' }),
    ),
    process('Buyer', node('sendTask', 'order'), node('receiveTask', 'Confirmed'), path('start order Confirmed end')),
    node(
      'process',
      'Seller',
      node('startEvent', 'Ordered', { 'waybill:filter': 'after.total > 0' }, event('message')),
      tasks('price'),
      node('endEvent', 'confirm', event('message')),
      path('Ordered price confirm'),
    ),
  ),

  TwoStarts: diagram(
    'TwoStarts',
    node('startEvent', 'OrderCancel', event('message')),
    ends('other'),
    path('start end', 'OrderCancel other'),
  ),

  People: diagram(
    'People',
    tag('laneSet', {}, lane('Goods in', 'unload inspect'), lane('Shift Lead', 'approve')),
    nodes('userTask', 'unload inspect approve'),
    node('exclusiveGateway', 'damaged', { name: 'Damaged?' }),
    boundary('overdue', 'approve', timer('PT4H')),
    ends('approved lapsed'),
    path('start unload inspect damaged', 'approve approved', 'overdue lapsed'),
    flow('damaged', 'end', { label: 'No' }),
    flow('damaged', 'approve', { label: 'Yes' }),
  ),
};
