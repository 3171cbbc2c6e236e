from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError, ApplicationError

with workflow.unsafe.imports_passed_through():
    from activities import Transfer, deposit, refund, withdraw

# There is no limit on attempts: a deposit that timed out may have happened, so only the bank's refusal allows a refund.
OPTIONS = {
    "start_to_close_timeout": timedelta(seconds=10),
    "retry_policy": RetryPolicy(maximum_interval=timedelta(seconds=5)),
}


@workflow.defn
class MoneyTransfer:
    @workflow.run
    async def run(self, transfer: Transfer) -> str:
        withdrawal = await workflow.execute_activity(withdraw, transfer, **OPTIONS)
        try:
            deposited = await workflow.execute_activity(deposit, transfer, **OPTIONS)
        except ActivityError as error:
            if not isinstance(error.cause, ApplicationError):
                raise
            await workflow.execute_activity(refund, transfer, **OPTIONS)
            raise ApplicationError(f"{error.cause.message} The money was returned.", type="Refunded") from None
        return f"Transfer complete ({withdrawal}, {deposited})"
