"""A worker with nothing of Waybill's: its activity prints the trace that Temporal's own interceptor found."""

import asyncio
import sys
from datetime import timedelta

from opentelemetry import trace
from opentelemetry.sdk.trace import TracerProvider
from temporalio import activity, workflow
from temporalio.client import Client
from temporalio.contrib.opentelemetry import TracingInterceptor
from temporalio.worker import UnsandboxedWorkflowRunner, Worker


@activity.defn
async def tell() -> None:
    print(f"trace {trace.get_current_span().get_span_context().trace_id:032x}", flush=True)


@workflow.defn(name="Python_Traced")
class Traced:
    @workflow.run
    async def run(self, event: dict) -> None:
        await workflow.execute_activity(tell, start_to_close_timeout=timedelta(minutes=1))


async def main() -> None:
    trace.set_tracer_provider(TracerProvider())
    client = await Client.connect(sys.argv[1], interceptors=[TracingInterceptor()])
    runner = UnsandboxedWorkflowRunner()
    await Worker(client, task_queue="tests", workflows=[Traced], activities=[tell], workflow_runner=runner).run()


asyncio.run(main())
