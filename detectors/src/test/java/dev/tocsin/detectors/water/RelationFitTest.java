package dev.tocsin.detectors.water;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class RelationFitTest {
    private static final List<Sample> HISTORY = new Town(1).run(90 * 24);

    private static String report(List<Sample> history) {
        return String.join("\n", Town.fit(history).report());
    }

    @Test
    void theReportSaysHowWellEachChannelIsExplained() {
        assertThat(report(HISTORY))
                .containsPattern("(?m)^level +99\\.\\d% +0\\.0[23]\\d* ")
                .containsPattern("(?m)^pressure_kpa +99\\.9% .* pressure")
                .containsPattern("(?m)^spare .* always 0; any change alarms")
                .containsPattern("(?m)^ph .* nothing \\(weak")
                .contains("long enough for any budget up to one in 9 days");
    }

    @Test
    void aHistoryTooShortForTheBudgetIsCalledSoAtTheFitAndInUse() {
        RelationFit.Result result = Town.fit(HISTORY.subList(0, 20 * 24));
        String warning = "The history of 20 days is too short for a budget of one in 7 days";
        assertThat(result.report()).anyMatch(line -> line.startsWith(warning) && line.contains("70 days"));
        assertThat(Water.model("auto", result.plant()).notes(Town.CHANNELS))
                .singleElement()
                .asString()
                .startsWith(warning);
        assertThat(Water.model("auto", result.plant(), "false-alarm-every", "1d")
                        .notes(Town.CHANNELS))
                .isEmpty();
    }

    @Test
    void theSameHistoryGivesTheSameModel() {
        assertThat(Town.fit(HISTORY)).isEqualTo(Town.fit(HISTORY));
    }

    @Test
    void noRelationIsTighterThanItsSensorsResolution() {
        LearnedPlant plant = Town.fit(Town.rounded(HISTORY, 10)).plant();
        int pressure = plant.names().indexOf("pressure");
        assertThat(plant.gauges().get(pressure).resolution()).isCloseTo(0.1, within(1e-6));
        assertThat(plant.relations())
                .filteredOn(relation -> relation.channel() == pressure)
                .isNotEmpty()
                .allMatch(relation -> relation.leastNoise() >= 0.1 / Math.sqrt(12));
    }

    @Test
    void aFaultInTheHistoryIsPointedOutAndBarelyMovesTheThreshold() {
        RelationFit.Result faulty = Town.fit(Town.change(HISTORY, "ph", 1000, 1001, ph -> 12));
        assertThat(faulty.report()).anyMatch(line -> line.contains("1970-02-11T16:00:00Z  'ph' read 12"));
        assertThat(faulty.plant().heldOut().threshold(168))
                .isLessThan(1.3 * Town.fit(HISTORY).plant().heldOut().threshold(168));
    }

    /** A historian writes such codes for a bad reading. */
    @Test
    void aWildReadingInTheHistoryDoesNotBlindItsChannel() {
        List<Sample> history =
                Town.change(Town.change(HISTORY, "level", 1000, 1002, level -> -9999), "level", 90, 91, level -> -9999);
        RelationFit.Result result = Town.fit(history);
        assertThat(result.report()).anyMatch(line -> line.startsWith("Left out 3 wild readings of 'level'"));
        Detector detector = Water.detector("auto", result.plant());
        List<Verdict> verdicts = Town.change(new Town(2).run(101), "level", 100, 101, level -> level + 0.5).stream()
                .map(detector::observe)
                .toList();
        assertThat(verdicts.indexOf(Verdict.ALARM)).isEqualTo(100);
        assertThat(detector.finding().channels().get(0)).isEqualTo("level");
    }

    @Test
    void totalsAndNearlyEmptyChannelsAreLeftOut() {
        List<Sample> history = Town.columns(HISTORY, List.of("level", "pump", "flow", "ph", "meter"));
        RelationFit.Result result = Town.fit(Town.change(history, "ph", 10, history.size(), any -> Double.NaN));
        assertThat(result.plant().names()).containsExactly("level", "pump", "flow");
        assertThat(result.report())
                .contains(
                        "Left out 'meter', which only grows; export its rate instead.",
                        "Left out 'ph', which has a reading in only 10 rows of 2,160.");
    }

    @Test
    void aHistoryThatCannotBeLearnedFromIsRefused() {
        assertThatThrownBy(() -> Town.fit(HISTORY.subList(0, 100)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("at least 336");
        assertThatThrownBy(() -> Town.fit(Town.columns(HISTORY, List.of("meter"))))
                .hasMessageContaining("no channel of the history can be used");
        SplittableRandom random = new SplittableRandom(1);
        assertThatThrownBy(() -> Town.fit(
                        HISTORY.stream().filter(any -> random.nextInt(4) == 0).toList()))
                .hasMessageContaining("not evenly spaced");
    }
}
