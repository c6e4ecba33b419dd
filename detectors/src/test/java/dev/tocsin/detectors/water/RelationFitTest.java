package dev.tocsin.detectors.water;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.water.learned.DetectableError;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelationFitTest {
    private static final List<Sample> HISTORY = new Town(1).run(90 * 24);
    private static final RelationFit.Result CLEAN = Town.fit(HISTORY);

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

    private static double error(RelationFit.Result result, String channel) {
        LearnedPlant plant = result.plant();
        return DetectableError.of(
                        plant, plant.names().indexOf(channel), plant.heldOut().threshold(168))
                .sudden();
    }

    @ParameterizedTest
    @CsvSource({"suction, 5", "pressure, -20", "ph, 3", "level, 2"})
    void aLongOddEpisodeDeafensNeitherItsChannelNorAnother(String odd, double offset) {
        RelationFit.Result faulty = Town.fit(Town.change(HISTORY, odd, 1000, 1072, value -> value + offset));
        for (String channel : List.of("level", "flow", "pressure", "suction", "ph")) {
            assertThat(error(faulty, channel)).as(channel).isLessThan(1.6 * error(CLEAN, channel));
        }
    }

    @Test
    void episodesThatKeepComingRaiseTheirOwnLimitAndAreListed() {
        List<Sample> history = HISTORY;
        for (int day : new int[] {10, 30, 50, 70}) {
            history = Town.change(history, "ph", 24 * day, 24 * day + 1, ph -> 9);
        }
        RelationFit.Result result = Town.fit(history);
        assertThat(result.report())
                .filteredOn(line -> line.startsWith("  'ph', up to"))
                .singleElement()
                .asString()
                .contains(
                        "1970-01-11T00:00:00Z", "1970-01-31T00:00:00Z", "1970-02-20T00:00:00Z", "1970-03-12T00:00:00Z");
        assertThat(error(result, "ph")).isGreaterThan(1.9);
        assertThat(error(result, "suction")).isLessThan(1.2 * error(CLEAN, "suction"));
    }

    @Test
    void aSensorThatWasStuckForWeeksGetsItsLimitFromTheRest() {
        RelationFit.Result result = Town.fit(Town.change(HISTORY, "ph", 100, 1300, any -> 7));
        assertThat(error(result, "ph")).isCloseTo(error(CLEAN, "ph"), withinPercentage(40));
    }

    @Test
    void theReportGivesEachSmallestErrorAndWarnsOfLargeOnes() {
        assertThat(String.join("\n", CLEAN.report()))
                .containsPattern("(?m)^Channel .* Alarms at once +If it lasts")
                .containsPattern("(?m)^suction +\\S+ +\\S+ +0\\.[23]\\d* +0\\.(09|1)\\d* ")
                .containsPattern("(?m)^Warning: in 1 weak channel .*: 'ph'\\.$");
    }

    @Test
    void aFewMissingRowsDoNotMakeAHistoryTooShort() {
        assertThat(report(HISTORY.subList(3, 70 * 24)))
                .doesNotContain("too short")
                .contains("long enough for any budget up to one in 7 days");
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
