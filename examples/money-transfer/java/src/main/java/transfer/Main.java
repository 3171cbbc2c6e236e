package transfer;

import io.temporal.api.enums.v1.WorkflowIdReusePolicy;
import io.temporal.client.WorkflowClient;
import io.temporal.client.WorkflowFailedException;
import io.temporal.client.WorkflowOptions;
import io.temporal.client.WorkflowStub;
import io.temporal.failure.ActivityFailure;
import io.temporal.failure.TemporalFailure;
import io.temporal.serviceclient.WorkflowServiceStubs;
import io.temporal.serviceclient.WorkflowServiceStubsOptions;
import io.temporal.worker.Worker;
import io.temporal.worker.WorkerFactory;

public class Main {
  private static final String ADDRESS = System.getenv().getOrDefault("TEMPORAL_ADDRESS", "127.0.0.1:7233");
  private static final String TASK_QUEUE = "money-transfer";

  public static void main(String[] args) {
    if (args.length == 1 && args[0].equals("worker")) {
      work();
    } else if (args.length == 5 && args[0].equals("send")) {
      System.exit(send(new Transfer(args[1], args[2], args[3], Long.parseLong(args[4]))));
    } else {
      System.err.println("Usage: worker | send REFERENCE SOURCE TARGET CENTS");
      System.exit(2);
    }
  }

  private static WorkflowClient connect() {
    return WorkflowClient.newInstance(
        WorkflowServiceStubs.newServiceStubs(WorkflowServiceStubsOptions.newBuilder().setTarget(ADDRESS).build()));
  }

  private static void work() {
    WorkerFactory factory = WorkerFactory.newInstance(connect());
    Worker worker = factory.newWorker(TASK_QUEUE);
    worker.registerWorkflowImplementationTypes(MoneyTransferImpl.class);
    worker.registerActivitiesImplementations(new HttpBank());
    factory.start();
  }

  private static int send(Transfer transfer) {
    WorkflowOptions options =
        WorkflowOptions.newBuilder()
            .setWorkflowId("transfer-" + transfer.reference())
            .setWorkflowIdReusePolicy(WorkflowIdReusePolicy.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE)
            .setTaskQueue(TASK_QUEUE)
            .build();
    WorkflowStub workflow = WorkflowStub.fromTyped(connect().newWorkflowStub(MoneyTransfer.class, options));
    workflow.start(transfer);
    try {
      System.out.println(workflow.getResult(String.class));
      return 0;
    } catch (WorkflowFailedException error) {
      Throwable cause = error.getCause() instanceof ActivityFailure failure ? failure.getCause() : error.getCause();
      System.err.println("Transfer failed: " + ((TemporalFailure) cause).getOriginalMessage());
      return 1;
    }
  }
}
