import json
import os
from dataclasses import dataclass
from urllib.error import HTTPError
from urllib.request import urlopen

from temporalio import activity
from temporalio.exceptions import ApplicationError

BANK_URL = os.environ.get("BANK_URL", "http://127.0.0.1:8099")


@dataclass
class Transfer:
    reference: str
    source: str
    target: str
    amount_cents: int


@activity.defn
def withdraw(transfer: Transfer) -> str:
    return call_bank("withdraw", transfer.source, transfer.amount_cents, f"{transfer.reference}-withdrawal")


@activity.defn
def deposit(transfer: Transfer) -> str:
    if os.environ.get("DEPOSIT_BUG"):
        raise RuntimeError("deposit has a bug")
    return call_bank("deposit", transfer.target, transfer.amount_cents, f"{transfer.reference}-deposit")


@activity.defn
def refund(transfer: Transfer) -> str:
    return call_bank("deposit", transfer.source, transfer.amount_cents, f"{transfer.reference}-refund")


def call_bank(action: str, account: str, amount_cents: int, key: str) -> str:
    body = json.dumps({"account": account, "amountCents": amount_cents, "key": key}).encode()
    try:
        with urlopen(f"{BANK_URL}/{action}", body, timeout=5) as response:
            return json.load(response)["confirmation"]
    except HTTPError as error:
        if error.code != 422:
            raise
        # The bank said no, and would say so again. Every other error is retried.
        refusal = json.load(error)
        raise ApplicationError(refusal["message"], type=refusal["type"], non_retryable=True) from None
