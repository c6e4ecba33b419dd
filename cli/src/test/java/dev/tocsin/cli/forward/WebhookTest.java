package dev.tocsin.cli.forward;

import static dev.tocsin.cli.forward.Entries.entry;
import static dev.tocsin.cli.forward.Entries.failure;
import static dev.tocsin.cli.forward.Entries.receiver;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.schemas.registry.TlsSettings;
import dev.tocsin.topology.format.AlertFormat;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebhookTest {
    @Test
    void postsTheAlertWithItsIdAndTheCredentials() throws Exception {
        try (WebServer web = new WebServer()) {
            String url = "http://" + web.address() + "/hook/a%20b?sig=1";
            List<TopicAlert> batch = List.of(entry("7f-opened"));
            receiver(url, new Destination.Token("s3cret", null), TlsSettings.DEFAULT)
                    .send(batch);
            receiver(url, new Destination.Token("Key s3cret", "X-Api-Key"), TlsSettings.DEFAULT)
                    .send(batch);
            receiver(url.replace("//", "//me:p%40ss@")).send(batch);

            assertThat(web.requests).allSatisfy(request -> {
                assertThat(request.line()).isEqualTo("POST /hook/a%20b?sig=1");
                assertThat(request.headers().getFirst("Idempotency-Key")).isEqualTo("7f-opened");
                assertThat(request.headers().getFirst("Content-Type")).isEqualTo("application/json");
                assertThat(request.body()).isEqualTo(batch.get(0).as(AlertFormat.JSON));
            });
            assertThat(web.requests.stream().map(request -> request.headers().getFirst("Authorization")))
                    .containsExactly("Bearer s3cret", null, "Basic bWU6cEBzcw==");
            assertThat(web.requests.get(1).headers().getFirst("X-Api-Key")).isEqualTo("Key s3cret");
        }
    }

    @Test
    void anIdCannotAddAHeader() throws Exception {
        try (WebServer web = new WebServer()) {
            receiver("http://" + web.address()).send(List.of(entry("a\r\nX-Forged: 1")));
            assertThat(web.requests.get(0).headers().containsKey("X-Forged")).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({"307,true", "400,true", "401,true", "404,true", "408,false", "429,false", "503,false"})
    void onlySuccessIsDeliveryAndTheAnswerIsNeverQuoted(int status, boolean refusal) throws IOException {
        try (WebServer web = new WebServer()) {
            web.answer(status, "no such hook: s3cret", Map.of("Location", "/elsewhere"));
            DeliveryException failure = failure(receiver("http://" + web.address() + "/s3cret"));
            assertThat(failure).hasMessageStartingWith("HTTP " + status).hasMessageNotContaining("s3cret");
            assertThat(failure.isRefusal()).isEqualTo(refusal);
            assertThat(web.requests).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"7|7", "86400|300", "Fri, 31 Dec 9999 23:59:59 GMT|300", "Thu, 1 Jan 1970 00:00:00 GMT|0", "soon|0"
            })
    void heedsRetryAfterWithinReason(String header, long seconds) throws IOException {
        try (WebServer web = new WebServer()) {
            web.answer(429, "", Map.of("Retry-After", header));
            assertThat(failure(receiver("http://" + web.address())).retryAfter())
                    .hasSeconds(seconds);
        }
    }

    @Test
    void aServerThatEchoesTheRequestRevealsNothing() throws IOException {
        try (Listener echo = new Listener(
                connection -> String.valueOf(connection.getInputStream().transferTo(connection.getOutputStream())))) {
            assertThat(failure(receiver(echo.url("http") + "/s3cret")))
                    .hasMessage("the connection broke, or the answer was not HTTP")
                    .hasNoCause();
        }
    }

    @Test
    void anAnswerThatNeverEndsIsGivenUp() throws IOException {
        try (Listener slow = new Listener(connection -> {
            connection.getOutputStream().write("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n".getBytes(UTF_8));
            return Listener.readAll(connection);
        })) {
            Receiver receiver = new Destination(slow.url("http"), null, null, Entries.NO_TOKEN, TlsSettings.DEFAULT)
                    .receiver(Duration.ofMillis(300), new Stop());
            assertThat(failure(receiver)).hasMessage("no answer in time");
        }
    }
}
