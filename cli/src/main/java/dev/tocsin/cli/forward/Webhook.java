package dev.tocsin.cli.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.topology.format.AlertFormat;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;

/** One POST for each alert, with the alert's id as its {@code Idempotency-Key}. */
final class Webhook implements Receiver {
    private final HttpSender http;
    private final URI url;
    private final AlertFormat format;

    Webhook(HttpSender http, ReceiverUrl address, AlertFormat format) {
        this.http = http;
        this.url = address.http(address.target());
        this.format = format;
    }

    @Override
    public int batchSize() {
        return 1;
    }

    @Override
    public void send(List<TopicAlert> batch) throws DeliveryException, InterruptedException {
        String type = format.isJson() ? "application/json" : "text/plain; charset=utf-8";
        for (TopicAlert entry : batch) {
            String key = URLEncoder.encode(entry.alert().id(), UTF_8);
            http.post(url, Map.of("Content-Type", type, "Idempotency-Key", key), entry.as(format))
                    .requireSuccess("");
        }
    }
}
