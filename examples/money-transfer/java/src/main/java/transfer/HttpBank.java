package transfer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temporal.activity.Activity;
import io.temporal.failure.ApplicationFailure;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;

public class HttpBank implements Bank {
  private static final String URL = System.getenv().getOrDefault("BANK_URL", "http://127.0.0.1:8099");

  private final HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final ObjectMapper json = new ObjectMapper();

  @Override
  public String withdraw(Transfer transfer) {
    return call("withdraw", transfer.source(), transfer.amountCents(), transfer.reference() + "-withdrawal");
  }

  @Override
  public String deposit(Transfer transfer) {
    if (!System.getenv().getOrDefault("DEPOSIT_BUG", "").isEmpty()) {
      throw new IllegalStateException("deposit has a bug");
    }
    return call("deposit", transfer.target(), transfer.amountCents(), transfer.reference() + "-deposit");
  }

  @Override
  public String refund(Transfer transfer) {
    return call("deposit", transfer.source(), transfer.amountCents(), transfer.reference() + "-refund");
  }

  private String call(String action, String account, long amountCents, String key) {
    try {
      String body = json.writeValueAsString(Map.of("account", account, "amountCents", amountCents, "key", key));
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(URL + "/" + action))
              .timeout(Duration.ofSeconds(5))
              .POST(HttpRequest.BodyPublishers.ofString(body))
              .build();
      HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
      JsonNode answer = json.readTree(response.body());
      return switch (response.statusCode()) {
        case 200 -> answer.get("confirmation").asText();
        // The bank said no, and would say so again. Every other error is retried.
        case 422 -> throw ApplicationFailure.newNonRetryableFailure(
            answer.get("message").asText(), answer.get("type").asText());
        default -> throw new IOException("The bank answered " + response.statusCode() + ".");
      };
    } catch (IOException | InterruptedException error) {
      throw Activity.wrap(error);
    }
  }
}
