package dev.tocsin.traces.scoring;

import static dev.tocsin.traces.scoring.Limit.label;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Label;
import dev.tocsin.traces.scoring.Attack.Outcome;
import dev.tocsin.traces.scoring.FalseIncidents.Standing;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScorerTest {
    private static final Monitor MONITOR =
            Monitor.of("test", Limit.TYPE, Input.MEASUREMENTS, Settings.NONE, Resources.NONE);

    private static void run(Scorer scorer, String key, IntStream seconds, IntPredicate high) {
        Series series = new Series(MONITOR, key);
        seconds.forEach(second ->
                series.accept(new Sample().set(second * Micros.SECOND, high.test(second) ? 20 : 0), scorer.watch(key)));
    }

    private static Scorer scored(IntPredicate high, Label... labels) {
        Scorer scorer = new Scorer(List.of(labels), new Budget.Time(100));
        run(scorer, "a", IntStream.range(0, 1000), high);
        return scorer;
    }

    @Test
    void anIncidentAtEitherEndOfALabelFindsItAndOneJustOutsideIsFalse() {
        Score score = scored(
                        Set.of(100, 220, 299, 421)::contains,
                        label("a", 400, 420),
                        label("a", 100, 120),
                        label("a", 200, 220),
                        label("a", 310, 320))
                .score();

        assertThat(score.attacks())
                .extracting(Attack::outcome)
                .containsExactly(Outcome.FOUND, Outcome.FOUND, Outcome.MISSED, Outcome.MISSED);
        assertThat(score.delays()).containsExactly(0, 20);
        assertThat(score.medianDelaySeconds()).hasValue(10);
        assertThat(score.falseIncidents().count()).isEqualTo(2);
    }

    @Test
    void aToleranceForgivesRoughLabelsButDelaysRunFromTheirOwnStart() {
        List<Label> labels = List.of(label("a", 101, 120), label("a", 200, 220), label("a", 303, 320));
        Scorer exact = new Scorer(labels, null);
        Scorer tolerant = new Scorer(labels, Duration.ofSeconds(2), null);
        for (Scorer scorer : List.of(exact, tolerant)) {
            run(scorer, "a", IntStream.range(0, 1000), Set.of(100, 222, 300, 302)::contains);
        }

        assertThat(exact.score().attacks())
                .extracting(Attack::describe)
                .containsExactly(
                        "no new incident: one had opened 1 s before the label",
                        "missed",
                        "no new incident: one had opened 3 s before the label");
        assertThat(String.join("\n", exact.score().lines())).contains("0 of 3; 2 more began during an open incident");
        assertThat(tolerant.score().attacks())
                .extracting(Attack::describe)
                .containsExactly(
                        "found 1 s before the label",
                        "found after 22 s",
                        "no new incident: one had opened 3 s before the label");
        assertThat(tolerant.score().delays()).containsExactly(0, 22);
        assertThat(tolerant.score().falseIncidents().count()).isEqualTo(1);
    }

    @Test
    void theNoisiestSeriesAreNamed() {
        Scorer scorer = new Scorer(List.of(), null);
        run(scorer, "a", IntStream.range(0, 100), Set.of(50)::contains);
        run(scorer, "b", IntStream.range(0, 100), Set.of(30, 50)::contains);
        run(scorer, "c", IntStream.range(0, 100), second -> false);

        assertThat(scorer.score().lines()).last().isEqualTo("Noisiest series:  'b' (2), 'a' (1)");
        assertThat(scorer.score().json()).contains("\"falseIncidentsByKey\":{\"b\":2,\"a\":1}");
    }

    @Test
    void anAlarmThatIsAlwaysOnFindsNothing() {
        Score score = scored(second -> true, label("a", 100, 120)).score();

        assertThat(score.attacks()).extracting(Attack::outcome).containsExactly(Outcome.ALREADY_OPEN);
        assertThat(score.found()).isZero();
        assertThat(score.falseIncidents().count()).isEqualTo(1);
    }

    @Test
    void aSecondIncidentInOneAttackIsNotFalseAndOverlappingLabelsAreEachScored() {
        Score score = scored(
                        Set.of(110, 150)::contains, label("a", 100, 200), label("a", 100, 200), label("a", 140, 160))
                .score();

        assertThat(score.delays()).containsExactly(10, 10);
        assertThat(score.incidents()).isEqualTo(2);
        assertThat(score.falseIncidents().count()).isZero();
    }

    @Test
    void aMissSaysWhetherTheDetectorWasLearningOrHadNoData() {
        Scorer scorer = new Scorer(List.of(label("a", 2, 5), label("a", 50, 60), label("a", 150, 160)), null);
        run(scorer, "a", IntStream.range(0, 100).filter(second -> second < 45 || second > 65), second -> false);
        run(scorer, "b", IntStream.range(0, 200), second -> false);

        assertThat(scorer.score().attacks())
                .extracting(Attack::outcome)
                .containsExactly(Outcome.LEARNING, Outcome.NO_DATA, Outcome.NO_DATA);
    }

    @Test
    void theAllowanceLeavesOutWarmUpsAttacksAndBreaksInTheRecording() {
        Scorer scorer = new Scorer(List.of(label("a", 100, 189)), new Budget.Time(100));
        run(scorer, "a", IntStream.range(0, 1000), second -> false);
        run(scorer, "b", IntStream.concat(IntStream.range(0, 60), IntStream.range(900_000, 900_051)), s -> false);

        FalseIncidents result = scorer.score().falseIncidents();

        assertThat(result.cleanSeconds()).isEqualTo(900 + 100);
        assertThat(result.cleanSamples()).isEqualTo(900 + 101);
        assertThat(result.allowed()).hasValue(10);
    }

    /** With a mean of 2, five or more have a Poisson probability of 0.053, and six or more of 0.017. */
    @ParameterizedTest
    @CsvSource({"2,200,WITHIN", "5,200,WITHIN_CHANCE", "6,200,OVER", "0,99,TOO_SHORT", "1,1,OVER", "1,0,OVER"})
    void aCountIsOverBudgetOnlyBeyondChance(int count, int samples, Standing standing) {
        assertThat(new FalseIncidents(count, 0, samples, new Budget.Samples(100)).standing())
                .isEqualTo(standing);
    }

    @Test
    void aFixedThresholdHasNoBudget() {
        assertThat(Scorer.budgetOf(Limit.TYPE, Settings.of("threshold", "3"))).isNull();
        assertThat(Scorer.budgetOf(Limit.TYPE, Settings.NONE)).isEqualTo(Budget.DEFAULT);
        assertThat(new FalseIncidents(3, 60, 60, null).standing()).isEqualTo(Standing.NO_BUDGET);
    }

    @Test
    void labelsOfAnotherKeyOrTimeAreNamedAndNotScored() {
        Score otherKey = scored(second -> false, label("A\n", 1, 2)).score();
        Score otherTime = scored(second -> false, label("a", 3600, 3700)).score();

        assertThat(otherKey.attacks()).isEmpty();
        assertThat(otherKey.warnings())
                .containsExactly("The labels name 1 key that the trace lacks: 'A\\n'. Those labels are not scored."
                        + " No label matches a series; the trace has 'a'.");
        assertThat(otherTime.attacks()).isEmpty();
        assertThat(otherTime.warnings()).singleElement().asString().contains("1970-01-01T01:00:00Z", "zone");
    }

    @Test
    void alarmsThatRunOnAfterAnAttackAreFalseOnlyPastHalfItsLengthOrAfterANormalSample() {
        Label label = label("a", 100, 120);

        assertThat(scored(s -> s >= 100 && s <= 130, label).watch("a").falseAlarms())
                .isZero();
        assertThat(scored(s -> s >= 100 && s <= 135, label).watch("a").falseAlarms())
                .isEqualTo(5);
        assertThat(scored(s -> s >= 100 && s <= 125 && s != 122, label)
                        .watch("a")
                        .falseAlarms())
                .isEqualTo(3);
    }

    @Test
    void anIncidentThatIsNearlyAlwaysOpenIsNeverWithinBudget() {
        FalseIncidents wrong = scored(second -> second >= 100).score().falseIncidents();

        assertThat(wrong.count()).isEqualTo(1);
        assertThat(wrong.openShare()).isBetween(0.89, 0.92);
        assertThat(wrong.standing()).isEqualTo(FalseIncidents.Standing.OVER);
    }

    @Test
    void printsForPeopleAndForScripts() throws IOException {
        Score score = scored(Set.of(104, 500)::contains, label("a", 100, 189), label("a", 700, 799))
                .score();

        assertThat(String.join("\n", score.lines())).isEqualTo("""
                Series  Attack began          Lasted  Outcome
                a       1970-01-01T00:01:40Z    89 s  found after 4 s
                a       1970-01-01T00:11:40Z    99 s  missed

                Attacks found:    1 of 2
                Delay:            4 s
                False incidents:  1 in 13.3 min of attack-free watching; \
                the budget (one in 100 s for each series) allows 8: within budget
                Incident open:    0.4% of attack-free time""");
        JsonNode json = new ObjectMapper().readTree(score.json());
        assertThat(json.get("allowedFalseIncidents").asDouble()).isEqualTo(8);
        assertThat(json.at("/labels/0/delaySeconds").asDouble()).isEqualTo(4);
        assertThat(json.at("/labels/1/delaySeconds").isNull()).isTrue();
    }
}
