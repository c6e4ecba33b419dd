package dev.tocsin.detectors.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fault of counters and pollers on its own. Polls are 10 s apart, and the rate is 100 unless a test says otherwise. */
class CounterTest {
    private static final double RANGE = 0x1p32;

    private final TreeMap<Long, Double> rates = new TreeMap<>();
    private final List<InputWarning> warnings = new ArrayList<>();
    private final Intake intake = Intake.of(Kind.PACKET_RATE, Input.COUNTER, Settings.of());
    private int polls;

    CounterTest() {
        intake.warnTo(warnings::add);
    }

    @Test
    void eachStepIsARateOverItsOwnLength() {
        read(0, 1000);
        read(10, 2000);
        read(15, 2500);
        read(35, 4500);

        assertThat(rates).containsExactly(entry(10L, 100.0), entry(15L, 100.0), entry(35L, 100.0));
    }

    @Test
    void aFloodIsARateAtOnce() {
        poll(20, i -> 1e6 + 1000 * i);
        poll(1, i -> 1e6 + 19_000 + 1e6);

        assertThat(rates.lastEntry()).isEqualTo(entry(200L, 1e5));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCounterThatWrapsAtMostPollsIsReadSignedOrNot(boolean signed) {
        poll(100, i -> signed ? (int) (3_000_000_000L * i + 7) : (3e9 * i + 7) % RANGE);

        assertThat(rates).hasSize(99);
        assertThat(rates.values()).containsOnly(3e8);
    }

    @Test
    void aFloodThatStartsWithAWrapIsAFlood() {
        poll(30, i -> (RANGE - 22_000 + 1000 * i + 4000 * Math.max(0, i - 20)) % RANGE);

        assertThat(rates.tailMap(210L).values()).hasSize(9).containsOnly(500.0);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e5, 3e9, RANGE - 30_000, 1e12, -1e9})
    void aRebootCostsOneRateWhereverTheCounterStood(double start) {
        poll(30, i -> i < 20 ? start + 1000 * i : 300 + 1000 * (i - 20));

        assertThat(rates.values()).hasSize(28).containsOnly(100.0);
    }

    @Test
    void theRebootOfAFastCounterIsNoDropThoughTheCounterRises() {
        poll(30, i -> (i < 20 ? 2e9 * (i - 19) + 20 * RANGE + 1e8 : 5e8 + 2e9 * (i - 20)) % RANGE);

        assertThat(rates.values()).hasSize(28).containsOnly(2e8);
    }

    @Test
    void aRateThatGrowsPastOneTurnAPollIsFollowedAndWarnedOfOnceAnHour() {
        double[] total = {5};
        poll(400, i -> (total[0] += Math.rint(1e9 * Math.pow(1.005, i))) % RANGE);

        assertThat(rates.lastEntry().getValue()).isCloseTo(1e8 * Math.pow(1.005, 399), withinPercentage(0.01));
        assertThat(warnings).singleElement().satisfies(warning -> {
            assertThat(warning.reason()).isEqualTo("counter-too-fast");
            assertThat(warning.message()).contains("about every 19.9 s", "a poll every 10 s", "64-bit");
        });
    }

    @Test
    void aWideCounterIsNeverTooFast() {
        poll(30, i -> 5 + 1e10 * i);

        assertThat(rates.values()).hasSize(29).containsOnly(1e9);
        assertThat(warnings).isEmpty();
    }

    @Test
    void aSecondPollerGivesNoRateOfItsOwn() {
        for (int i = 0; i < 30; i++) {
            double count = 1e6 + 1000 * i + 9000 * Math.max(0, i - 20);
            read(10 * i, count);
            read(10 * i + 0.02, count + i % 2 * 100);
        }

        assertThat(rates.headMap(210L).values()).hasSize(20).containsOnly(100.0);
        assertThat(rates.tailMap(210L).values()).hasSize(9).containsOnly(1000.0);
    }

    @Test
    void aPollerThatSpeedsUpIsFollowed() {
        poll(20, i -> 1e6 + 1000 * i);
        IntStream.range(191, 230).forEach(second -> read(second, 1e6 + 100 * second));

        assertThat(rates.tailMap(205L)).hasSize(25);
        assertThat(rates.values()).containsOnly(100.0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, -1, RANGE - 1, 0x1p63, 0x1p64})
    void aSpellOfReadingsThatMeanUnknownIsBridgedAndWarnedOf(double unknown) {
        poll(40, i -> i >= 20 && i < 30 ? unknown : 8e10 + 1000 * i);

        assertThat(rates.values()).hasSize(29).containsOnly(100.0);
        assertThat(warnings).extracting(InputWarning::reason).containsExactly("counter-unreadable");
    }

    @Test
    void zerosAtTheStartGiveNoSpike() {
        poll(20, i -> i < 5 ? 0 : 8e10 + 1000 * i);

        assertThat(rates.values()).hasSize(14).containsOnly(100.0);
    }

    @Test
    void aCounterThatStaysAtZeroIsAnOutageAndItsReturnIsNoFlood() {
        poll(80, i -> i >= 20 && i < 70 ? 0 : 1e6 + 1000 * i);

        assertThat(rates.subMap(200L, 700L).values()).hasSize(17).containsOnly(0.0);
        assertThat(rates.tailMap(700L).values()).hasSize(9).containsOnly(100.0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e6 + 18_000, 4e5, 1e15})
    void oneStrayReadingIsPassedOver(double stray) {
        poll(30, i -> i == 20 ? stray : 1e6 + 1000 * i);

        assertThat(rates.values()).hasSize(28).containsOnly(100.0);
    }

    @Test
    void aLowRateWaitsForTheNextPollAndStandsUnlessThatMakesUpForIt() {
        poll(21, i -> 1e6 + 1000 * i - (i == 20 ? 700 : 0));
        poll(9, i -> 1e6 + 1000 * i - (i >= 25 ? 700 : 0));
        poll(1, i -> 1e6 + 28_400);
        assertThat(rates.tailMap(190L).values())
                .containsExactly(100.0, 100.0, 100.0, 100.0, 100.0, 30.0, 100.0, 100.0, 100.0, 100.0);

        intake.finish(rate -> rates.put(300L, rate.value()));
        assertThat(rates).containsEntry(300L, 10.0);
    }

    @Test
    void valuesThatOnlyFallAreWarnedOf() {
        poll(10, i -> 1e6 - i);

        assertThat(rates).isEmpty();
        assertThat(warnings)
                .extracting(InputWarning::message)
                .singleElement()
                .asString()
                .contains("cumulative");
    }

    @ParameterizedTest
    @CsvSource({"15, 0", "20, 0", "57, 0", "300, 0", "15, 305", "20, 300", "30, 300"})
    void aSlowRefreshGivesNoZerosAndNoSpikes(int refresh, int from) {
        poll(40 * refresh, i -> 1e6 + 100 * (10 * i < from ? 10 * i : 10 * i - 10 * i % refresh));

        assertThat(rates.tailMap(from > 0 ? 0L : 8L * refresh).values())
                .hasSizeGreaterThan(380)
                .allSatisfy(rate -> assertThat(rate).isCloseTo(100, withinPercentage(12)));
        assertThat(rates.lastEntry().getValue()).isCloseTo(100, withinPercentage(0.5));
    }

    @ParameterizedTest
    @CsvSource({
        "20, 50, 1",
        "20, 50, 10",
        "15, 43, 1",
        "20, 35, 1",
        "30, 300, 1",
        "60, 100, 3",
        "60, 20, 1",
        "45, 10, 1"
    })
    void aRefreshThatChangesItsCycleIsTimedAgain(int before, int after, int times) {
        poll(2400, i -> {
            int second = 10 * i - 10 * i % (i < 180 ? before : after);
            return 1e6 + 100 * (second + (times - 1) * Math.max(0, second - 1800));
        });

        assertThat(rates.tailMap(1800L + 20L * Math.max(before, after)).values())
                .hasSizeGreaterThan(50)
                .allSatisfy(rate -> assertThat(rate).isCloseTo(100 * times, withinPercentage(12)));
    }

    @Test
    void aSlowRefreshIsFoundInErraticTrafficByItsTimingAlone() {
        SplittableRandom random = new SplittableRandom(1);
        double[] total = {1e6};
        poll(400, i -> total[0] += i < 100 || i % 4 == 0 ? random.nextInt(1000, 20_000) : 0);

        assertThat(rates.tailMap(1700L).values()).hasSize(57).allMatch(rate -> rate > 20 && rate < 520);
    }

    @Test
    void thePausesOfErraticTrafficAreZeros() {
        SplittableRandom random = new SplittableRandom(1);
        double[] gains = IntStream.range(0, 300)
                .mapToDouble(i -> i > 20 && random.nextInt(5) == 0 ? 0 : random.nextInt(1000, 20_000))
                .toArray();
        double[] total = {1e9};
        poll(300, i -> total[0] += gains[i]);

        assertThat(rates.values())
                .containsExactlyElementsOf(
                        Arrays.stream(gains).skip(1).mapToObj(gain -> gain / 10).toList());
    }

    @ParameterizedTest
    @CsvSource({"10, 3", "15, 4", "60, 8"})
    void anOutageIsFoundWithinAFewPollsOfTheMissingRefresh(int refresh, int pollsToFind) {
        poll(121, i -> 1e6 + 100 * (10 * i - 10 * i % refresh));
        poll(pollsToFind, i -> 1e6 + 120_000);

        assertThat(rates.tailMap(1210L).values()).hasSize(pollsToFind).containsOnly(0.0);
    }

    @Test
    void anOutageOfTwoPollsIsToldByThePacketsThatAreMissing() {
        poll(24, i -> 1e6 + 1000 * (i < 20 ? i : Math.max(19, i - 2)));

        assertThat(rates.tailMap(190L).values()).containsExactly(100.0, 0.0, 0.0, 100.0, 100.0);
    }

    @Test
    void aQuietCounterThatStandsStillIsAZeroAtOnce() {
        poll(3, i -> 5 + Math.min(i, 1));

        assertThat(rates).containsExactly(entry(10L, 0.1), entry(20L, 0.0));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-30, -10, -7, -4, 4, 25, 72_000})
    void aStepOfThePollersClockGivesNoRate(double step) {
        IntStream.range(0, 30).forEach(i -> read(10 * i + (i < 20 ? 0 : step), 1e6 + 1000 * i));

        assertThat(rates.values()).hasSizeGreaterThanOrEqualTo(25).containsOnly(100.0);
    }

    /** The first release stored the last reading, and the one before a fall. */
    @ParameterizedTest
    @CsvSource({"20000, NaN", "0, 19000", "7, 19000", "1.8446744073709552E19, 19000"})
    void aReleasedCounterCarriesOn(double last, double beforeFall) {
        byte[] released = Fields.save(1, fields -> {
            fields.of(190 * Micros.SECOND);
            fields.length(0);
            fields.of(190 * Micros.SECOND);
            fields.of(last);
            fields.of(180 * Micros.SECOND);
            fields.of(beforeFall);
        });
        Fields.load(1, released, intake::transfer);
        read(200, 21_000);

        assertThat(rates).containsExactly(entry(200L, 100.0));
    }

    private void poll(int count, IntToDoubleFunction reading) {
        for (int end = polls + count; polls < end; polls++) {
            read(10 * polls, reading.applyAsDouble(polls));
        }
    }

    private void read(double second, double value) {
        intake.accept(
                new Sample().set(Math.round(second * 1e6), value),
                rate -> assertThat(rates.put(rate.timeMicros() / Micros.SECOND, rate.value()))
                        .isNull());
    }
}
