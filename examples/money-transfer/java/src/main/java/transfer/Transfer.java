package transfer;

public record Transfer(String reference, String source, String target, long amountCents) {}
