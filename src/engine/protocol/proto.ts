// Short names for Temporal's protobuf packages. Each is both a namespace of types and the codecs at run time.
import proto from '@temporalio/proto';

export import api = proto.temporal.api.workflowservice.v1;
export import operator = proto.temporal.api.operatorservice.v1;
export import testing = proto.temporal.api.testservice.v1;

export import activity = proto.temporal.api.activity.v1;
export import batch = proto.temporal.api.batch.v1;
export import command = proto.temporal.api.command.v1;
export import common = proto.temporal.api.common.v1;
export import deployment = proto.temporal.api.deployment.v1;
export import enums = proto.temporal.api.enums.v1;
export import errordetails = proto.temporal.api.errordetails.v1;
export import failure = proto.temporal.api.failure.v1;
export import history = proto.temporal.api.history.v1;
export import nexus = proto.temporal.api.nexus.v1;
export import protocol = proto.temporal.api.protocol.v1;
export import query = proto.temporal.api.query.v1;
export import schedule = proto.temporal.api.schedule.v1;
export import sdk = proto.temporal.api.sdk.v1;
export import taskqueue = proto.temporal.api.taskqueue.v1;
export import update = proto.temporal.api.update.v1;
export import worker = proto.temporal.api.worker.v1;
export import workflow = proto.temporal.api.workflow.v1;

export import health = proto.grpc.health.v1;
export import protobuf = proto.google.protobuf;
export import rpc = proto.google.rpc;
