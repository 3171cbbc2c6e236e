import asyncio
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from temporalio.client import Client, WorkflowFailureError
from temporalio.common import WorkflowIDReusePolicy
from temporalio.exceptions import ActivityError
from temporalio.worker import Worker

from activities import Transfer, deposit, refund, withdraw
from workflows import MoneyTransfer

ADDRESS = os.environ.get("TEMPORAL_ADDRESS", "127.0.0.1:7233")
TASK_QUEUE = "money-transfer"


async def work() -> None:
    with ThreadPoolExecutor(max_workers=100) as executor:
        await Worker(
            await Client.connect(ADDRESS),
            task_queue=TASK_QUEUE,
            workflows=[MoneyTransfer],
            activities=[withdraw, deposit, refund],
            activity_executor=executor,
        ).run()


async def send(transfer: Transfer) -> int:
    client = await Client.connect(ADDRESS)
    try:
        result = await client.execute_workflow(
            MoneyTransfer.run,
            transfer,
            id=f"transfer-{transfer.reference}",
            id_reuse_policy=WorkflowIDReusePolicy.REJECT_DUPLICATE,
            task_queue=TASK_QUEUE,
        )
    except WorkflowFailureError as error:
        cause = error.cause.cause if isinstance(error.cause, ActivityError) else error.cause
        print(f"Transfer failed: {cause.message}", file=sys.stderr)
        return 1
    print(result)
    return 0


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["worker"]:
            asyncio.run(work())
        case ["send", reference, source, target, cents]:
            sys.exit(asyncio.run(send(Transfer(reference, source, target, int(cents)))))
        case _:
            print("Usage: worker | send REFERENCE SOURCE TARGET CENTS", file=sys.stderr)
            sys.exit(2)
