package dev.tocsin.topology.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.schemas.registry.MemoryRegistry;
import dev.tocsin.schemas.wire.AvroSerde;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;

/** Each format, given hostile text, parses back to the alert that went in. */
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class ParseBackTest {
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    @Provide
    Arbitrary<Alert> alerts() {
        Arbitrary<String> attack = Arbitraries.of(
                "|",
                "=",
                "\\",
                "\"",
                "'",
                ",",
                " ",
                "  ",
                "\n",
                "\r",
                "\r\n",
                "\t",
                "\0",
                "\033[2J",
                "\033]0;x\007",
                "\177",
                "\205",
                "\233",
                "\u2028",
                "\u202e",
                "\u3000",
                "\ufeff",
                "\udb40\udc41",
                "\ud83d\ude00",
                "\\n",
                "\\u001b",
                "u005c",
                " act=CLOSED",
                "\\= cs1=x",
                "CEF:0|a|b|1|c|d|0|",
                "\",\"state\":\"CLOSED",
                "}\n{",
                "$1",
                "%s",
                "eth0",
                "é");
        Arbitrary<String> text = Arbitraries.frequencyOf(
                        Tuple.of(4, attack), Tuple.of(1, Arbitraries.strings().ofMaxLength(4)))
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
        return Combinators.combine(
                        text.list().ofSize(5),
                        text.list().ofMaxSize(4),
                        Arbitraries.of(Alert.State.class),
                        Arbitraries.of(Kind.class),
                        Arbitraries.of(Severity.class),
                        Arbitraries.longs().between(0, 4_000_000_000_000L).map(millis -> millis * 1000),
                        Arbitraries.of(0.0, -1.5, 1e-300, 0.1 + 0.2, 1e21, Double.MAX_VALUE, Double.NaN)
                                .list()
                                .ofSize(4))
                .as((texts, channels, state, kind, severity, time, numbers) -> new Alert(
                        "i-opened",
                        "i",
                        state,
                        texts.get(0),
                        kind,
                        texts.get(1),
                        texts.get(2),
                        time,
                        time / 2000 * 1000,
                        numbers.get(0),
                        numbers.get(1),
                        numbers.get(2),
                        numbers.get(3),
                        channels,
                        severity,
                        texts.get(3),
                        texts.get(4)));
    }

    @Property(seed = "1", tries = 300)
    void everyFormatIsOneLineThatATerminalWillNotActOn(@ForAll("alerts") Alert alert) {
        for (AlertFormat format : AlertFormat.values()) {
            assertThat(format.format(alert)).doesNotContainPattern("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");
        }
    }

    @Property(seed = "2", tries = 300)
    void json(@ForAll("alerts") Alert alert) throws IOException {
        JsonNode json = JSON.readTree(AlertFormat.JSON.format(alert));
        assertThat(alert(
                        json,
                        json,
                        "/id /incident /monitor /kind /key /detector /cause /message",
                        Alert.State.valueOf(json.get("state").asText()),
                        Severity.valueOf(json.get("severity").asText()),
                        json.get("time"),
                        json.get("onset")))
                .isEqualTo(alert);
    }

    @Property(seed = "3", tries = 300)
    void ocsf(@ForAll("alerts") Alert alert) throws IOException {
        JsonNode json = JSON.readTree(AlertFormat.OCSF.format(alert));
        int activity = json.get("activity_id").asInt();
        assertThat(json.get("type_uid").asInt()).isEqualTo(200400 + activity);
        assertThat(alert(
                        json,
                        json.get("unmapped"),
                        "/metadata/uid /finding_info/uid /finding_info/analytic/name /finding_info/analytic/category"
                                + " /resources/0/name /finding_info/analytic/algorithm /status_detail /message",
                        Map.of(
                                        1,
                                        Alert.State.OPENED,
                                        2,
                                        Alert.State.UPDATED,
                                        3,
                                        Alert.State.CLOSED,
                                        99,
                                        Alert.State.ALARM)
                                .get(activity),
                        Map.of(2, Severity.LOW, 3, Severity.MEDIUM, 4, Severity.HIGH, 5, Severity.CRITICAL)
                                .get(json.get("severity_id").asInt()),
                        json.get("time"),
                        json.get("start_time")))
                .isEqualTo(alert);
    }

    @Property(seed = "4", tries = 300)
    void ecs(@ForAll("alerts") Alert alert) throws IOException {
        JsonNode json = JSON.readTree(AlertFormat.ECS.format(alert));
        assertThat(alert(
                        json,
                        json.get("tocsin"),
                        "/event/id /tocsin/incident /rule/name /rule/category /tocsin/key /rule/ruleset /event/reason /message",
                        Alert.State.valueOf(json.at("/event/action").asText().toUpperCase(Locale.ROOT)),
                        Map.of(21, Severity.LOW, 47, Severity.MEDIUM, 73, Severity.HIGH, 99, Severity.CRITICAL)
                                .get(json.at("/event/severity").asInt()),
                        json.get("@timestamp"),
                        json.at("/event/start")))
                .isEqualTo(alert);
    }

    @Property(seed = "5", tries = 1000)
    void cef(@ForAll("alerts") Alert alert) throws IOException {
        String line = AlertFormat.CEF.format(alert);
        CefEvent cef = CefEvent.parse(line);
        ToDoubleFunction<String> number =
                key -> Double.parseDouble(cef.extension().getOrDefault(key, "NaN"));
        assertThat(line.lastIndexOf("CEF:")).isZero();
        assertThat(new Alert(
                        cef.text("cs1"),
                        cef.text("externalId"),
                        Alert.State.valueOf(cef.text("act")),
                        cef.text("cs2"),
                        Kind.of(cef.text("cat")),
                        cef.text("cs3"),
                        cef.text("cs4"),
                        Long.parseLong(cef.text("rt")) * 1000,
                        Long.parseLong(cef.text("start")) * 1000,
                        number.applyAsDouble("cfp1"),
                        number.applyAsDouble("cfp2"),
                        number.applyAsDouble("cfp3"),
                        number.applyAsDouble("cfp4"),
                        strings(JSON.readTree(cef.text("cs5"))),
                        Map.of("3", Severity.LOW, "5", Severity.MEDIUM, "8", Severity.HIGH, "10", Severity.CRITICAL)
                                .get(cef.header().get(6)),
                        cef.text("reason"),
                        cef.text("msg")))
                .isEqualTo(alert);
    }

    @Property(seed = "6", tries = 300)
    void textKeepsItsColumns(@ForAll("alerts") Alert alert) {
        String word = "([^\" ]+|\"(?:[^\"\\\\]|\\\\.)*+\")";
        Matcher line = Pattern.compile("(\\S+)  (\\w+) +(\\w+) +" + word + "  " + word + "  (.*)")
                .matcher(AlertFormat.TEXT.format(alert));
        assertThat(line.matches()).isTrue();
        assertThat(Instant.parse(line.group(1)).getEpochSecond()).isEqualTo(alert.timeMicros() / Micros.SECOND);
        assertThat(List.of(
                        line.group(2), line.group(3), unquoted(line.group(4)), unquoted(line.group(5)), line.group(6)))
                .containsExactly(
                        alert.state().name(),
                        alert.severity().name(),
                        Text.printable(alert.monitor()),
                        Text.printable(alert.key()),
                        Text.printable(alert.message()));
    }

    @Property(seed = "7", tries = 300)
    void avro(@ForAll("alerts") Alert alert) {
        var serde = new AvroSerde<>(new MemoryRegistry(), dev.tocsin.schemas.Alert.class);
        var record = serde.decode(null, serde.encode("alerts", null, AlertRecords.toAvro(alert, List.of("T1499"))));
        assertThat(AlertRecords.fromAvro(record)).isEqualTo(alert);
        assertThat(AlertRecords.techniques(record)).containsExactly("T1499");
    }

    private static String unquoted(String word) {
        return word.startsWith("\"") ? word.substring(1, word.length() - 1).replaceAll("\\\\([\"\\\\])", "$1") : word;
    }

    private static Alert alert(
            JsonNode json,
            JsonNode evidence,
            String pointers,
            Alert.State state,
            Severity severity,
            JsonNode time,
            JsonNode onset) {
        List<String> texts = Stream.of(pointers.split(" "))
                .map(pointer -> json.at(pointer).textValue())
                .toList();
        ToDoubleFunction<String> number = name ->
                evidence.get(name).isNull() ? Double.NaN : evidence.get(name).doubleValue();
        return new Alert(
                texts.get(0),
                texts.get(1),
                state,
                texts.get(2),
                Kind.of(texts.get(3)),
                texts.get(4),
                texts.get(5),
                micros(time),
                micros(onset),
                number.applyAsDouble("statistic"),
                number.applyAsDouble("threshold"),
                number.applyAsDouble("observed"),
                number.applyAsDouble("expected"),
                strings(evidence.get("channels")),
                severity,
                texts.get(6),
                texts.get(7));
    }

    private static long micros(JsonNode time) {
        return time.isNumber() ? time.longValue() * 1000 : Micros.of(Instant.parse(time.textValue()));
    }

    private static List<String> strings(JsonNode array) {
        return array.valueStream().map(JsonNode::textValue).toList();
    }
}
