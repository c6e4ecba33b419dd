package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.cli.demo.DemoTimeline;
import dev.tocsin.cli.demo.DemoTrace;
import dev.tocsin.cli.report.PageData;
import dev.tocsin.cli.report.Report;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.traces.Label;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The demo without its broker, which {@code DemoIT} adds. */
class DemoTest {
    @ParameterizedTest
    @EnumSource(Kind.class)
    void eachKindsAttackOpensOneIncidentThatCloses(Kind kind) throws IOException {
        Report report = new Report("demo");
        DemoTrace.of(kind).chart(report);
        StringWriter page = new StringWriter();
        report.write(page);

        JsonNode monitor = PageData.of(page.toString()).at("/monitors/0");

        assertThat(Stream.of("/score/attacks", "/score/found", "/incidents", "/open")
                        .map(field -> monitor.at(field).asInt(-1)))
                .containsExactly(1, 1, 1, 0);
    }

    @Test
    void theStoryPutsAlertsAmongTheAttacksAndFitsATerminal() {
        List<Alert> alerts = List.of(
                alert(
                        Alert.State.OPENED,
                        63,
                        "The rate is far too high. ".repeat(3).strip()),
                alert(Alert.State.CLOSED, 130, "Back to normal."),
                alert(Alert.State.OPENED, 200, "Too high."));

        assertThat(DemoTimeline.lines(
                        Kind.PACKET_RATE,
                        "A flood.",
                        List.of(new Label("uplink", 60 * Micros.SECOND, 120 * Micros.SECOND)),
                        alerts))
                .containsExactly(
                        "",
                        "== packet-rate ==",
                        "A flood.",
                        "",
                        "  00:01:00  (the attack begins)",
                        "  00:01:03  OPENED   HIGH      rates  uplink  (found after 3 s)",
                        "            The rate is far too high. The rate is far too high. The rate is far",
                        "            too high.",
                        "  00:02:00  (the attack ends)",
                        "  00:02:10  CLOSED   HIGH      rates  uplink",
                        "            Back to normal.",
                        "  00:03:20  OPENED   HIGH      rates  uplink  (a false alarm)",
                        "            Too high.");
    }

    @Test
    void aReportThatCannotBeWrittenIsRefusedBeforeTheBrokerStarts() {
        Cli run = Cli.run("demo", "--report", Path.of("no", "such", "demo.html"));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("its folder does not exist").hasLineCount(1);
    }

    private static Alert alert(Alert.State state, int second, String message) {
        long time = second * Micros.SECOND;
        return new Alert(
                "id",
                "incident",
                state,
                "rates",
                Kind.PACKET_RATE,
                "uplink",
                "auto",
                time,
                time,
                2,
                1,
                3,
                1,
                List.of(),
                Severity.HIGH,
                "rise",
                message);
    }
}
