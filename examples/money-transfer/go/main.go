package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"
)

const taskQueue = "money-transfer"

func main() {
	args := os.Args[1:]
	isWorker := len(args) == 1 && args[0] == "worker"
	if !isWorker && (len(args) != 5 || args[0] != "send") {
		fmt.Fprintln(os.Stderr, "Usage: worker | send REFERENCE SOURCE TARGET CENTS")
		os.Exit(2)
	}
	engine, err := client.Dial(client.Options{HostPort: cmp.Or(os.Getenv("TEMPORAL_ADDRESS"), "127.0.0.1:7233")})
	if err == nil && isWorker {
		err = work(engine)
	} else if err == nil {
		err = send(engine, args[1], args[2], args[3], args[4])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func work(engine client.Client) error {
	w := worker.New(engine, taskQueue, worker.Options{})
	w.RegisterWorkflow(MoneyTransfer)
	w.RegisterActivity(Withdraw)
	w.RegisterActivity(Deposit)
	w.RegisterActivity(Refund)
	return w.Run(worker.InterruptCh())
}

func send(engine client.Client, reference, source, target, cents string) error {
	amountCents, err := strconv.ParseInt(cents, 10, 64)
	if err != nil {
		return err
	}
	ctx := context.Background()
	run, err := engine.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
		ID:                                       "transfer-" + reference,
		TaskQueue:                                taskQueue,
		WorkflowIDReusePolicy:                    enums.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE,
		WorkflowExecutionErrorWhenAlreadyStarted: true,
	}, MoneyTransfer, Transfer{reference, source, target, amountCents})
	if err != nil {
		return err
	}
	var result string
	var failure *temporal.ApplicationError
	if err := run.Get(ctx, &result); errors.As(err, &failure) {
		return fmt.Errorf("Transfer failed: %s", failure.Message())
	} else if err != nil {
		return err
	}
	fmt.Println(result)
	return nil
}
