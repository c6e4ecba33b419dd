package dev.tocsin.detectors.water;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.learned.MovingWindowTest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits half a year of a {@link Town}, and watches other runs of it. */
class RelationDetectorTest {
    private static final LearnedPlant PLANT =
            Town.fit(new Town(1).run(180 * 24)).plant();
    private static final List<Sample> FORTNIGHT = new Town(2).run(14 * 24);
    private static final List<Sample> YEAR = new Town(3).run(365 * 24);
    private static final int START = 100;
    private static final int END = 148;

    /** An incident from the hour of its first alarm to the hour when it closes. */
    private record Span(long opened, long closed, Finding finding, Evidence evidence) {}

    private static List<Span> incidents(List<Sample> trace, String... settings) {
        Model model = Water.model("auto", PLANT, settings);
        Detector detector = model.newDetector(new Pages(), 0);
        List<Span> spans = new ArrayList<>();
        int untilClosed = 0;
        for (Sample sample : trace) {
            long hour = sample.timeMicros() / Town.HOUR_MICROS;
            Verdict verdict = detector.observe(sample);
            if (verdict == Verdict.ALARM) {
                if (untilClosed == 0) {
                    spans.add(new Span(hour, Long.MAX_VALUE, detector.finding(), detector.evidence()));
                }
                untilClosed = model.incidentRules().quietSamples();
            } else if (verdict == Verdict.NORMAL && untilClosed > 0 && --untilClosed == 0) {
                Span open = spans.remove(spans.size() - 1);
                spans.add(new Span(open.opened(), hour, open.finding(), open.evidence()));
            }
        }
        return spans;
    }

    private static Span only(List<Sample> trace) {
        List<Span> spans = incidents(trace);
        assertThat(spans).hasSize(1);
        return spans.get(0);
    }

    @Test
    void falseIncidentsKeepToTheBudgetAndFollowIt() {
        int daily = incidents(YEAR, "false-alarm-every", "1d").size();
        int weekly = incidents(YEAR).size();
        assertThat(daily).isBetween(10, 365);
        assertThat(weekly).isLessThan(Math.min(52, daily));
        assertThat(incidents(YEAR, "false-alarm-every", "365d")).hasSizeLessThanOrEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"level, 0.5", "demand, -8", "suction, 0.5", "pressure, 0.5", "flow, 3"})
    void anOffsetWithinTheNormalRangeIsFoundNamedAndClosed(String channel, double offset) {
        Span span = only(Town.change(FORTNIGHT, channel, START, END, reading -> reading + offset));
        assertThat(span.opened()).isBetween((long) START, START + 1L);
        assertThat(span.closed()).isBetween((long) END, END + 2L * MovingWindowTest.QUIET);
        assertThat(span.finding().cause()).isEqualTo("inconsistent");
        assertThat(span.finding().channels().get(0)).isEqualTo(channel);
        assertThat(span.evidence().observed() - span.evidence().expected()).isCloseTo(offset, withinPercentage(40));
        assertThat(span.finding().message())
                .startsWith(
                        "'" + channel + "' reads " + Text.number(span.evidence().observed()));
    }

    @Test
    void incidentsCloseSoonAfterEvenALargeAttack() {
        List<Sample> trace = YEAR;
        for (int row = 100; row <= 8000; row += 100) {
            trace = Town.change(trace, "suction", row, row + 24, head -> head + 5);
        }
        IntSummaryStatistics lags = incidents(trace).stream()
                .filter(span -> span.opened() % 100 == 0)
                .mapToInt(span -> (int) (span.closed() - span.opened() - 23))
                .summaryStatistics();
        assertThat(lags.getCount()).isEqualTo(80);
        assertThat(lags.getAverage()).isBetween((double) MovingWindowTest.QUIET, 1.5 * MovingWindowTest.QUIET);
        assertThat(lags.getMax()).isLessThanOrEqualTo(MovingWindowTest.QUIET + MovingWindowTest.LONGEST);
    }

    @Test
    void aReplayedLevelIsOneIncident() {
        Iterator<Sample> recording = YEAR.iterator();
        Span span = only(Town.change(
                FORTNIGHT, "level", START, END, level -> recording.next().value(0)));
        assertThat(span.opened()).isBetween((long) START, START + 2L);
        assertThat(span.finding().channels()).contains("level");
    }

    @Test
    void aFalseStatusIsNamedWithThePositionThatTheFlowImplies() {
        Span span = only(Town.change(FORTNIGHT, "pump", START, END, status -> 1 - status));
        assertThat(span.finding().channels().get(0)).isEqualTo("pump");
        assertThat(span.evidence().expected()).isEqualTo(1 - span.evidence().observed());
    }

    @ParameterizedTest
    @CsvSource({"spare, 1, 0", "set_point, 4.6, 4.5"})
    void aChannelThatNeverMovedAlarmsWhenItDoes(String channel, double reading, String history) {
        Span span = only(Town.change(FORTNIGHT, channel, START, END, any -> reading));
        assertThat(span.opened()).isEqualTo(START);
        assertThat(span.closed()).isEqualTo(END + MovingWindowTest.QUIET - 1);
        assertThat(span.finding().cause()).isEqualTo("new-state");
        assertThat(span.finding().message())
                .isEqualTo("'" + channel + "' reads " + Text.number(reading) + ", but in the history it was always "
                        + history + ".");
    }

    @Test
    void aChannelThatNothingExplainsIsHeldToItsRange() {
        Span span = only(Town.change(FORTNIGHT, "ph", START, END, ph -> ph + 1));
        assertThat(span.finding().cause()).isEqualTo("out-of-range");
        assertThat(span.finding().channels()).containsExactly("ph");
    }

    @ParameterizedTest
    @ValueSource(doubles = {100, 10, 1})
    void aFeedRoundedMoreCoarselyThanTheHistoryKeepsToTheBudget(double scale) {
        assertThat(incidents(Town.rounded(YEAR, scale)))
                .hasSizeLessThan(52)
                .allMatch(span -> span.closed() - span.opened() < 24);
        assertThat(incidents(Town.rounded(Town.change(FORTNIGHT, "pressure", START, END, head -> head + 5), scale)))
                .anyMatch(span -> span.opened() == START);
    }

    @ParameterizedTest
    @ValueSource(strings = {"level", "pump", "flow", "demand", "pressure", "spare"})
    void itGoesOnWhenASensorDropsOut(String channel) {
        List<Sample> without = Town.change(FORTNIGHT, channel, 50, 250, any -> Double.NaN);
        assertThat(incidents(without)).isEmpty();
        Span span = only(Town.change(without, "suction", START, END, head -> head + 1));
        assertThat(span.opened()).isEqualTo(START);
        assertThat(span.finding().channels()).contains("suction").doesNotContain(channel);
    }

    @Test
    void gapsRaiseNoAlarm() {
        assertThat(incidents(IntStream.range(0, FORTNIGHT.size())
                        .filter(row -> row % 20 < 13)
                        .mapToObj(FORTNIGHT::get)
                        .toList()))
                .isEmpty();
    }

    @Test
    void channelsAreMatchedByNameAndUnknownOnesIgnored() {
        List<Sample> attacked = Town.change(FORTNIGHT, "level", START, END, level -> level + 1);
        List<String> names = new ArrayList<>(Town.CHANNELS.names());
        names.add("row");
        Collections.reverse(names);
        assertThat(only(Town.columns(attacked, names))).isEqualTo(only(attacked));

        Model model = Water.model("auto", PLANT);
        names.remove("ph");
        assertThat(model.notes(Channels.of(names)))
                .containsExactly(
                        "Ignoring 1 column that the model does not know: 'row'.",
                        "Going on without 1 channel of the model: 'ph'.");
        assertThat(model.refuse(Channels.of(names))).isNull();
        assertThat(model.refuse(Channels.of(List.of("row")))).contains("fit a model to this plant's history");
    }

    @Test
    void letterCaseMattersOnlyWhereItTellsColumnsApart() {
        SensorReader map = new SensorReader(Channels.of(List.of("level", "Flow", "flow", "ph")));
        Channels given = Channels.of(List.of("PH", "flow", "LEVEL", "ph"));
        double[] readings = new double[4];
        map.read(new Sample().set(0, given, new double[] {1, 2, 3, 4}), readings);
        assertThat(readings).containsExactly(3, Double.NaN, 2, 4);
        assertThat(Water.model("auto", PLANT).notes(given).get(0)).endsWith("does not know: 'PH'.");
    }

    @Test
    void theErrorThatCalibrateQuotesAlarmsAboutHalfTheTime() {
        Calibration calibration = Water.calibrate("auto", PLANT);
        double error = calibration.tables().get(0).rows().stream()
                .filter(row -> row.name().equals("suction"))
                .findFirst()
                .orElseThrow()
                .figures()
                .get(0)
                .value();
        List<Sample> trace = YEAR;
        for (int row = 40; row <= 8000; row += 40) {
            trace = Town.change(trace, "suction", row, row + 1, head -> head + error);
        }
        assertThat(incidents(trace).stream()
                        .filter(span -> span.opened() % 40 == 0)
                        .count())
                .isBetween(60L, 160L);
    }

    @Test
    void whatNeedsMatricesIsRefused() {
        assertThatThrownBy(() -> Water.model("fma", PLANT)).hasMessageContaining("use the detector auto");
        assertThatThrownBy(() -> Water.model("auto", PLANT, "alpha", "0.01"))
                .hasMessageContaining("give false-alarm-every");
        assertThatThrownBy(() -> Water.calibrate("auto", PLANT, "true-size", "2"))
                .hasMessageContaining("needs a state-space model");
    }
}
