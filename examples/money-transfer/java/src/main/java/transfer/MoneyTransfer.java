package transfer;

import io.temporal.workflow.WorkflowInterface;
import io.temporal.workflow.WorkflowMethod;

@WorkflowInterface
public interface MoneyTransfer {
  @WorkflowMethod
  String run(Transfer transfer);
}
