package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"

	"go.temporal.io/sdk/temporal"
)

type Transfer struct {
	Reference   string
	Source      string
	Target      string
	AmountCents int64
}

var bankURL = cmp.Or(os.Getenv("BANK_URL"), "http://127.0.0.1:8099")

func Withdraw(ctx context.Context, transfer Transfer) (string, error) {
	return callBank(ctx, "withdraw", transfer.Source, transfer.AmountCents, transfer.Reference+"-withdrawal")
}

func Deposit(ctx context.Context, transfer Transfer) (string, error) {
	if os.Getenv("DEPOSIT_BUG") != "" {
		return "", errors.New("deposit has a bug")
	}
	return callBank(ctx, "deposit", transfer.Target, transfer.AmountCents, transfer.Reference+"-deposit")
}

func Refund(ctx context.Context, transfer Transfer) (string, error) {
	return callBank(ctx, "deposit", transfer.Source, transfer.AmountCents, transfer.Reference+"-refund")
}

func callBank(ctx context.Context, action, account string, amountCents int64, key string) (string, error) {
	body, err := json.Marshal(map[string]any{"account": account, "amountCents": amountCents, "key": key})
	if err != nil {
		return "", err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, bankURL+"/"+action, bytes.NewReader(body))
	if err != nil {
		return "", err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	var answer struct{ Confirmation, Type, Message string }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return "", err
	}
	switch response.StatusCode {
	case http.StatusOK:
		return answer.Confirmation, nil
	case http.StatusUnprocessableEntity:
		// The bank said no, and would say so again. Every other error is retried.
		return "", temporal.NewNonRetryableApplicationError(answer.Message, answer.Type, nil)
	default:
		return "", fmt.Errorf("the bank answered %d", response.StatusCode)
	}
}
