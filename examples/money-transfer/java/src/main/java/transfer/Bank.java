package transfer;

import io.temporal.activity.ActivityInterface;

@ActivityInterface
public interface Bank {
  String withdraw(Transfer transfer);

  String deposit(Transfer transfer);

  String refund(Transfer transfer);
}
