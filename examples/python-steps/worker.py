"""Two workflows that ask a person questions through Waybill, with nothing but Temporal's Python SDK."""

import asyncio
import json
import os
from datetime import timedelta
from typing import Any, Optional

from temporalio import activity, workflow
from temporalio.client import Client
from temporalio.exceptions import ApplicationError
from temporalio.worker import Worker

with workflow.unsafe.imports_passed_through():
    import urllib.request

TASK_QUEUE = "python-steps"
Json = dict[str, Any]


def mutate(query: str, value: Json) -> None:
    request = urllib.request.Request(
        os.environ.get("WAYBILL_URL", "http://127.0.0.1:8233") + "/graphql",
        json.dumps({"query": query, "variables": {"input": value}}).encode(),
        {"authorization": "Bearer " + os.environ["WAYBILL_TOKEN"], "content-type": "application/json"},
    )
    with urllib.request.urlopen(request, timeout=10) as response:
        errors = json.load(response).get("errors")
    if errors:
        raise RuntimeError(errors[0]["message"])


@activity.defn
async def report_work(report: Json) -> None:
    await asyncio.to_thread(mutate, "mutation ($input: ReportWorkInput!) { reportWork(input: $input) }", report)


async def offer_work(title: str, role: str) -> None:
    """Puts the run on the work list. Waybill takes it off when the run ends."""
    info = workflow.info()
    report = {"workflowId": info.workflow_id, "workflowName": info.workflow_type, "runId": info.run_id}
    await workflow.execute_activity(
        report_work, {**report, "title": title, "role": role}, start_to_close_timeout=timedelta(seconds=15)
    )


def new_step(name: str, title: str, properties: Json, fields: Json) -> Json:
    return {
        "stepId": str(workflow.uuid4()),
        "nextActivityName": name,
        "properties": properties,
        "inputSchema": {"type": "object", "title": title, "properties": fields, "required": list(fields)},
    }


@workflow.defn(name="Weighing_ParcelPacked")
class Weighing:
    """Takes its answer as an update, whose result is the verdict."""

    def __init__(self) -> None:
        self.step: Optional[Json] = None
        self.grams: Optional[int] = None

    @workflow.run
    async def run(self, event: Json) -> Optional[int]:
        fields = {"grams": {"type": "integer", "title": "Grams", "minimum": 1}}
        self.step = new_step("Weigh", "Weigh the parcel", {"parcel": event["entityId"]}, fields)
        await offer_work(f"Weigh {event['entityId']}", "packer")
        await workflow.wait_condition(lambda: self.step is None and workflow.all_handlers_finished())
        return self.grams

    @workflow.query(name="nextActivityProperties")
    def open_step(self) -> Optional[Json]:
        return self.step

    @workflow.update(name="userDataInput")
    def answer(self, answer: Json) -> Json:
        self.require_open_step(answer)
        grams = answer["data"].get("grams") if isinstance(answer["data"], dict) else None
        if type(grams) is not int or grams < 1:
            errors = ["Enter the weight in whole grams."]
            return {"accepted": False, "errors": errors, "next": self.step, "submissionId": answer["submissionId"]}
        self.grams, self.step = grams, None
        return {"accepted": True, "finished": True}

    @answer.validator
    def require_open_step(self, answer: Json) -> None:
        if self.step is None or answer["stepId"] != self.step["stepId"]:
            raise ApplicationError("This step is over.", type="STALE_STEP")


@workflow.defn(name="Inspection_ParcelReturned")
class Inspection:
    """Takes its answers as signals. Waybill checks each against the step's schema, and waits for the step to change."""

    def __init__(self) -> None:
        self.step: Optional[Json] = None
        self.inbox: list[Json] = []

    @workflow.run
    async def run(self, event: Json) -> str:
        parcel = event["entityId"]
        fields = {"code": {"type": "string", "x-expects": "parcel"}}
        self.step = new_step("ScanParcel", "Scan the parcel", {"parcel": parcel}, fields)
        await offer_work(f"Inspect {parcel}", "inspector")
        while (answer := await self.next_answer())["data"]["code"] != parcel:
            self.step = {**self.step, "errors": ["This is another parcel."], "submissionId": answer["submissionId"]}

        fields = {"grade": {"title": "Condition", "enum": ["as new", "damaged"]}}
        self.step = new_step("Grade", "Grade the goods", {"parcel": parcel}, fields)
        return (await self.next_answer())["data"]["grade"]

    async def next_answer(self) -> Json:
        while True:
            await workflow.wait_condition(lambda: bool(self.inbox))
            answer = self.inbox.pop(0)
            if self.step and answer["stepId"] == self.step["stepId"]:
                return answer

    @workflow.query(name="nextActivityProperties")
    def open_step(self) -> Optional[Json]:
        return self.step

    @workflow.signal(name="userDataInput")
    def answer(self, answer: Json) -> None:
        self.inbox.append(answer)


async def main() -> None:
    client = await Client.connect(
        os.environ.get("WAYBILL_TEMPORAL_ADDRESS", "127.0.0.1:7233"),
        namespace=os.environ.get("WAYBILL_NAMESPACE", "default"),
    )
    register = "mutation ($input: RegisterWorkflowInput!) { registerWorkflow(input: $input) { registration { name } } }"
    for name in ("Weighing_ParcelPacked", "Inspection_ParcelReturned"):
        mutate(register, {"name": name, "taskQueue": TASK_QUEUE})
    print("Registered, and waiting for events.", flush=True)
    await Worker(client, task_queue=TASK_QUEUE, workflows=[Weighing, Inspection], activities=[report_work]).run()


if __name__ == "__main__":
    asyncio.run(main())
