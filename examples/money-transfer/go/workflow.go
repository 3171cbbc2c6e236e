package main

import (
	"errors"
	"fmt"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"
)

func MoneyTransfer(ctx workflow.Context, transfer Transfer) (string, error) {
	// There is no limit on attempts: a deposit that timed out may have happened, so only the bank's refusal allows a refund.
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		StartToCloseTimeout: 10 * time.Second,
		RetryPolicy:         &temporal.RetryPolicy{MaximumInterval: 5 * time.Second},
	})

	var withdrawal, deposit string
	if err := workflow.ExecuteActivity(ctx, Withdraw, transfer).Get(ctx, &withdrawal); err != nil {
		return "", err
	}
	err := workflow.ExecuteActivity(ctx, Deposit, transfer).Get(ctx, &deposit)
	if err == nil {
		return fmt.Sprintf("Transfer complete (%s, %s)", withdrawal, deposit), nil
	}
	var refusal *temporal.ApplicationError
	if !errors.As(err, &refusal) {
		return "", err
	}
	if err := workflow.ExecuteActivity(ctx, Refund, transfer).Get(ctx, nil); err != nil {
		return "", err
	}
	return "", temporal.NewApplicationError(refusal.Message()+" The money was returned.", "Refunded")
}
