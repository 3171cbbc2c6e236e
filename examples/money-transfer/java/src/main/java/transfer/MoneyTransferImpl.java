package transfer;

import io.temporal.activity.ActivityOptions;
import io.temporal.common.RetryOptions;
import io.temporal.failure.ActivityFailure;
import io.temporal.failure.ApplicationFailure;
import io.temporal.workflow.Workflow;
import java.time.Duration;

public class MoneyTransferImpl implements MoneyTransfer {
  // There is no limit on attempts: a deposit that timed out may have happened, so only the bank's refusal allows a refund.
  private final Bank bank =
      Workflow.newActivityStub(
          Bank.class,
          ActivityOptions.newBuilder()
              .setStartToCloseTimeout(Duration.ofSeconds(10))
              .setRetryOptions(RetryOptions.newBuilder().setMaximumInterval(Duration.ofSeconds(5)).build())
              .build());

  @Override
  public String run(Transfer transfer) {
    String withdrawal = bank.withdraw(transfer);
    try {
      return "Transfer complete (" + withdrawal + ", " + bank.deposit(transfer) + ")";
    } catch (ActivityFailure error) {
      if (!(error.getCause() instanceof ApplicationFailure refusal)) {
        throw error;
      }
      bank.refund(transfer);
      throw ApplicationFailure.newFailure(refusal.getOriginalMessage() + " The money was returned.", "Refunded");
    }
  }
}
