package dev.tocsin.traces.scoring;

import static dev.tocsin.traces.scoring.Limit.label;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.traces.Label;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SweepTest {
    private static final List<Label> LABELS = List.of(label("a", 100, 129), label("a", 300, 329));

    /** Its threshold is the logarithm of its budget. */
    private static final DetectorType BUDGETED = new DetectorType(
            Kind.PACKET_RATE,
            "budgeted",
            "",
            List.of(Shared.FALSE_ALARM_EVERY),
            (settings, resources) -> Limit.TYPE
                    .factory()
                    .build(
                            Settings.of(
                                    "threshold",
                                    String.valueOf(
                                            Math.log10(Shared.budget(settings).samples(1)))),
                            resources),
            null);

    /** Ten watched minutes of noise that reaches 4 every ten seconds, an attack of 30 and a ramp from 0 to 58. */
    private static SweepResult sweep(Settings settings, List<Label> labels, List<Double> thresholds) {
        return sweep(Limit.TYPE, settings, labels, thresholds);
    }

    private static SweepResult sweep(
            DetectorType type, Settings settings, List<Label> labels, List<Double> thresholds) {
        try (Sweep sweep = new Sweep(monitors(type), settings, () -> new Scorer(labels, null), thresholds)) {
            for (int second = 0; second < 610; second++) {
                double value = second % 10 == 5 ? 4 : 0;
                value = second >= 100 && second < 130 ? 30 : value;
                value = second >= 300 && second < 330 ? 2 * (second - 300) : value;
                sweep.accept("a", new Sample().set(second * Micros.SECOND, value));
            }
            return sweep.run();
        }
    }

    private static Function<Settings, Monitor> monitors(DetectorType type) {
        return settings -> Monitor.of("test", type, Input.MEASUREMENTS, settings, Resources.NONE);
    }

    private static List<JsonNode> rows(SweepResult result) throws IOException {
        return new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(String.join("\n", result.jsonLines()))
                .readAll();
    }

    @Test
    void givesThePapersMeasuresAndTheRangeThatIsBothGoodAndRobust() {
        SweepResult result =
                sweep(Settings.of("false-alarm-every", "1h"), LABELS, Thresholds.parse("2,4.5,10,20,28,40,100"));

        assertThat(String.join("\n", result.lines())).isEqualTo("""
                Threshold  Detected  False alarms/min  Mean delay  Robust  Found by incident  False incidents
                        2      100%               5.4      500 ms  yes                2 of 2               54
                      4.5      100%                 0       1.5 s  no                 2 of 2                0
                       10      100%                 0       2.5 s  yes                2 of 2                0  (without --sweep)
                       20      100%                 0         5 s  yes                2 of 2                0
                       28      100%                 0         7 s  no                 2 of 2                0
                       40       50%                 0        20 s  yes                1 of 2                0
                      100        0%                 0           -  yes                0 of 2                0

                Best threshold:  10, at which limit detects 100% of attacks with 0 false alarms a minute (0 false incidents)
                Robust range:    10 to 20
                Measured over:   2 attacks and 9 min of attack-free watching; rarer false alarms cannot show""");
    }

    @Test
    void byItselfReachesFromSwampedToBlindAroundTheDetectorsOwnThreshold() throws IOException {
        List<JsonNode> rows = rows(sweep(Settings.NONE, LABELS, List.of()));

        assertThat(rows).hasSize(15);
        assertThat(rows.get(0).get("falseAlarms").asInt()).isEqualTo(54);
        assertThat(rows.get(7).get("threshold").asDouble()).isEqualTo(10);
        assertThat(rows.get(7).get("own").asBoolean()).isTrue();
        assertThat(rows.get(14).get("detectionProbability").asDouble()).isZero();
        assertThat(rows.get(14).get("meanDelaySeconds").isNull()).isTrue();
    }

    @Test
    void leavesOutItsOwnChoicesThatTheDetectorRefusesButNotTheUsers() throws IOException {
        assertThat(rows(sweep(Settings.of("threshold", "1.5"), LABELS, List.of())))
                .isNotEmpty()
                .allMatch(row -> row.get("threshold").asDouble() >= 1);
        assertThatThrownBy(() -> sweep(Settings.NONE, LABELS, List.of(0.5))).hasMessageContaining("at least 1");
    }

    @Test
    void sweepsTheBudgetOfADetectorThatSetsItsOwnThreshold() throws IOException {
        SweepResult inTime = sweep(BUDGETED, Settings.of("false-alarm-every", "2h"), LABELS, List.of());
        List<JsonNode> inSamples = rows(sweep(BUDGETED, Settings.of("false-alarm-every", "500"), LABELS, List.of()));

        assertThat(rows(inTime))
                .extracting(
                        row -> row.get("falseAlarmEverySeconds").asInt(),
                        row -> row.get("falseAlarms").asInt(),
                        row -> row.get("own").asBoolean())
                .startsWith(
                        tuple(60, 54, false),
                        tuple(600, 54, false),
                        tuple(3600, 54, false),
                        tuple(7200, 54, true),
                        tuple(21_600, 0, false));
        assertThat(inTime.lines())
                .anyMatch(line -> line.startsWith("Best budget:     one in 10 years,"))
                .contains("Robust range:    one in 6 h to one in 10 years");
        assertThat(inSamples)
                .extracting(row -> row.get("falseAlarmEverySamples").asInt())
                .startsWith(100, 500, 1000);
        assertThatThrownBy(() -> sweep(BUDGETED, Settings.NONE, LABELS, List.of(5.0)))
                .hasMessageContaining("'budgeted' sets its own thresholds");
    }

    @Test
    void refusesADetectorWithNoThresholdAndLabelsThatMatchNothing() {
        DetectorType learned = new DetectorType(Kind.SNR, "learned", "", List.of(), Limit.TYPE.factory(), null);

        assertThatThrownBy(() -> sweep(learned, Settings.NONE, LABELS, List.of()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("'learned' takes neither");
        assertThatThrownBy(() -> sweep(Settings.NONE, List.of(label("b", 1, 2)), List.of()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("the trace lacks: 'b'");
    }

    @Test
    void aRangeIsFifteenThresholdsInEqualRatios() {
        assertThat(Thresholds.parse("1..128, 500"))
                .hasSize(16)
                .contains(1.0, 1.41, 2.0, 64.0, 128.0, 500.0)
                .isSorted();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0", "-1", "1,,2", "1..", "five", "1..2..3"})
    void refusesWhatIsNoThreshold(String text) {
        assertThatThrownBy(() -> Thresholds.parse(text)).isInstanceOf(InputException.class);
    }

    @Test
    void theSpoolGivesBackScalarsAndChannelsEachTimeItIsAsked() {
        List<String> seen = new ArrayList<>();
        try (MeasurementSpool spool = new MeasurementSpool()) {
            spool.accept("a", new Sample().set(1, 2.5));
            spool.accept("b", new Sample().set(2, Channels.of(List.of("x", "y")), new double[] {1, Double.NaN}));
            for (int pass = 0; pass < 2; pass++) {
                spool.replay((key, sample) ->
                        seen.add(key + sample.timeMicros() + sample.channels() + sample.value(sample.size() - 1)));
            }
        }
        assertThat(seen).containsExactly("a1[]2.5", "b2[x, y]NaN", "a1[]2.5", "b2[x, y]NaN");
    }
}
