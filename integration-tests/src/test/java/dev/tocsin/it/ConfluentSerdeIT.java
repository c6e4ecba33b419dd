package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Text;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Confluent's JavaScript serde produces the measurements and decodes the alerts. Needs {@code .ci/install}. */
@Tag("interop")
class ConfluentSerdeIT {
    private static final Path APICURIO = Path.of("target/apicurio/apicurio-registry-app-2.3.1.Final-runner.jar");

    private static final String ORIGIN = """
            {"type": "record", "name": "Origin", "fields": [{"name": "rack", "type": "string"}]}""";

    /** A user's own schema: another name, order, unit of time and type of number, and a field defined elsewhere. */
    private static final String OWN_SCHEMA = """
            {"type": "record", "name": "PortLoad", "fields": [
              {"name": "origin", "type": "Origin"},
              {"name": "packetsPerSecond", "type": "int"},
              {"name": "time", "type": {"type": "long", "logicalType": "timestamp-millis"}}]}""";

    @Test
    void throughApicurio(@TempDir Path directory) throws IOException {
        assertThat(APICURIO).as("run .ci/install first").exists();
        int port = Product.freePort();
        ProcessBuilder server = new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dquarkus.http.host=127.0.0.1",
                "-Dquarkus.http.port=" + port,
                "-jar",
                APICURIO.toString());
        try (Running apicurio = new Running(server, "apicurio");
                Site site = new Site(directory)) {
            Product.eventually("Apicurio").until(() -> {
                apicurio.assertAlive();
                return apicurio.out().contains("Listening on");
            });
            site.withRegistry("http://127.0.0.1:" + port + "/apis/ccompat/v6").configure(Flood.MONITOR);
            // As at a site that forbids auto-registration, an operator registers the published file.
            call(
                    site,
                    "POST",
                    "/subjects/" + site.topic("alerts") + "-value/versions",
                    Map.of("schema", published("Alert").toString()));
            Files.writeString(
                    site.config,
                    Files.readString(site.config).replaceFirst("registry: \\{", "$0auto-register: false, "));
            assertThat(site.config).content().contains("auto-register: false");
            exchange(site, false);
        }
    }

    /** Apicurio 2 has no GUIDs, so the header form is tried here. */
    @Test
    void throughTheEmbeddedRegistry(@TempDir Path directory) throws IOException {
        try (Site site = new Site(directory)) {
            // As Apicurio does by default. The two measurement schemas have different names, which counts as
            // incompatible.
            call(site, "PUT", "/config", Map.of("compatibility", "NONE"));
            exchange(site.configure(Flood.MONITOR), true);
        }
    }

    private static void exchange(Site site, boolean headerForm) throws IOException {
        site.run("a").ready();
        String rates = site.topic("rates");
        produce(
                site,
                Map.of(
                        "schema", Product.parse(OWN_SCHEMA),
                        "references", List.of(Product.parse(ORIGIN)),
                        "headerForm", headerForm,
                        "records",
                                records(
                                        "own",
                                        point -> Map.of(
                                                "origin",
                                                Map.of("rack", "r1"),
                                                "packetsPerSecond",
                                                point.rate(),
                                                "time",
                                                point.micros() / 1000))));

        produce(
                site,
                Map.of(
                        "schema", published("PacketRate"),
                        "records",
                                records(
                                        Flood.HOSTILE_KEY,
                                        point -> Map.of("time", point.micros(), "packetsPerSecond", point.rate()))));
        site.awaitProcessed(rates);

        assertThat(site.read(site.topic("dead-letters"))).isEmpty();
        List<JsonNode> expected = site.alerts();
        for (String key : List.of("own", Flood.HOSTILE_KEY)) {
            List<JsonNode> alerts = Product.perKey(expected).get("edge " + key);
            assertThat(alerts)
                    .extracting(alert -> alert.get("state").asText())
                    .startsWith("OPENED")
                    .endsWith("CLOSED");
            assertThat(alerts.get(0).get("time").asText()).isEqualTo("2023-11-14T22:16:40Z");
        }
        List<JsonNode> decoded =
                peer(site, "consume", site.topic("alerts"), expected.size()).json();
        assertThat(decoded).zipSatisfy(expected, (record, alert) -> {
            ObjectNode value = (ObjectNode) record.get("value");
            List.of("time", "onset")
                    .forEach(
                            field -> value.put(field, Text.time(value.get(field).asLong())));
            assertThat(value.size()).isEqualTo(alert.size());
            alert.properties()
                    .forEach(field -> assertThat(plain(value.get(field.getKey())))
                            .as(field.getKey())
                            .isEqualTo(plain(field.getValue())));
        });
    }

    /** JavaScript prints 1000.0 as 1000. */
    private static Object plain(JsonNode node) {
        return node.isNumber() ? node.asDouble() : node;
    }

    private static List<Map<String, Object>> records(String key, Function<Flood.Point, Object> value) {
        return Flood.points().stream()
                .map(point -> Map.of("key", key, "value", value.apply(point)))
                .toList();
    }

    private static JsonNode published(String schema) throws IOException {
        return Product.parse(Files.readString(Product.ROOT.resolve("schemas/src/main/avro/" + schema + ".avsc")));
    }

    private static void call(Site site, String method, String path, Map<String, String> body) throws IOException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(site.registryUrl() + path))
                .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                .method(method, HttpRequest.BodyPublishers.ofString(Product.JSON.writeValueAsString(body)))
                .build();
        HttpClient http = HttpClient.newBuilder()
                .proxy(HttpClient.Builder.NO_PROXY)
                .version(HttpClient.Version.HTTP_1_1)
                .build();
        assertThat(http.sendAsync(request, HttpResponse.BodyHandlers.discarding())
                        .join()
                        .statusCode())
                .isEqualTo(200);
    }

    private static void produce(Site site, Map<String, Object> job) throws IOException {
        peer(site, "produce", site.topic("rates"), site.write("job.json", Product.JSON.writeValueAsString(job)));
    }

    private static Product.Result peer(Site site, String command, String topic, Object argument) {
        ProcessBuilder node = new ProcessBuilder(
                "node", "src/test/js/peer.js", command, site.servers, site.registryUrl(), topic, argument.toString());
        node.environment().put("no_proxy", "127.0.0.1");
        try (Running peer = new Running(node, "node")) {
            Product.Result result = peer.awaitExit();
            assertThat(result.status()).as(result.err()).isZero();
            return result;
        }
    }
}
