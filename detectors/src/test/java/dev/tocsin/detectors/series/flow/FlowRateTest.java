package dev.tocsin.detectors.series.flow;

import static dev.tocsin.detectors.series.flow.Exporter.flow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.InputWarning;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class FlowRateTest {
    private final FlowRate intake = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
    private final NavigableMap<Integer, Double> rates = new TreeMap<>();
    private final List<InputWarning> warnings = new ArrayList<>();
    private double quantum;

    FlowRateTest() {
        intake.warnTo(warnings::add);
    }

    @Test
    void fiveMinuteBinsGiveOneRateEachAndAMissingBinIsAZero() {
        IntStream.of(0, 3, 4, 5).forEach(bin -> purge(300 * bin + 301, 301, 60_000));
        intake.flush(this::take);

        assertThat(rates.values())
                .map(rate -> Math.round(rate / 2) * 2)
                .containsExactly(200L, 0L, 0L, 200L, 200L, 200L);
    }

    @Test
    void aPurgeAMinuteWithNoTimesIsNoSpikeThoughItTakesSecondsToWrite() {
        for (int minute = 1; minute <= 5; minute++) {
            purge(60 * minute + 1.03, 0, 9000);
            purge(60 * minute + 4.5, 0, 3000);
        }
        intake.flush(this::take);

        assertThat(rates.values()).hasSize(5).containsOnly(200.0);
    }

    @Test
    void purgesEverySecondAreGatheredIntoIntervals() {
        IntStream.range(1, 301).forEach(second -> purge(second + second % 3 * 0.04, 0, 200));

        assertThat(rates.values())
                .hasSizeGreaterThan(15)
                .allSatisfy(rate -> assertThat(rate).isCloseTo(200, within(2.0)));
    }

    @Test
    void aFullCacheALatePurgeAndANewCadenceLeaveTheRateAsItIs() {
        int before = 0;
        for (int second : new int[] {60, 120, 180, 205, 240, 300, 420, 480, 780, 1080, 1380, 1680, 1980, 2280, 2580}) {
            purge(second, 0, 200 * (second - before));
            before = second;
        }
        intake.flush(this::take);

        assertThat(rates.values()).hasSize(15).containsOnly(200.0);
    }

    @Test
    void aStitchedFlowsStaleStartIsNotBelieved() {
        IntStream.range(1, 9).forEach(minute -> send(flow(60 * minute, 60 * minute, 12_000, 1, FlowTiming.STITCHED)));

        assertThat(rates.values())
                .hasSizeGreaterThan(30)
                .allSatisfy(rate -> assertThat(rate).isCloseTo(200, within(1e-6)));
        assertThat(warnings).isEmpty();
    }

    @Test
    void aLongActiveTimeoutIsLearnedAndWhatIsLeftOutIsCounted() {
        IntStream.range(1, 11).forEach(i -> span(300 * i, 300, 60_000, 1));
        intake.flush(this::take);

        assertThat(rates.values()).allSatisfy(rate -> assertThat(rate).isCloseTo(200, within(1e-6)));
        assertThat(warnings)
                .map(InputWarning::reason, InputWarning::count)
                .containsExactly(tuple("packets-left-out", 36_000L));
        assertThat(rates).hasSize((600_000 - 36_000) / 2000);
        assertThat(intake.holdMicros()).isGreaterThan(300 * Micros.SECOND);
    }

    @Test
    void aTrickleDoesNotLengthenTheGraceAndALearnedOneLapses() {
        IntStream.range(1, 100).forEach(i -> span(10 * i, 10, 10_000, 1));
        span(1000, 900, 90, 1);
        assertThat(intake.holdMicros()).isEqualTo(130 * Micros.SECOND);

        span(1000, 900, 900_000, 1);
        assertThat(intake.holdMicros()).isGreaterThan(900 * Micros.SECOND);

        IntStream.range(101, 1000).forEach(i -> span(10 * i, 10, 10_000, 1));
        assertThat(intake.holdMicros()).isEqualTo(130 * Micros.SECOND);
    }

    @Test
    void idleTimeIsZerosUpToADayAndEachSaysWhatOneSampleStandsFor() {
        span(10, 10, 1, 1000);
        span(18 * 3600, 10, 1, 1000);
        assertThat(rates).hasSize(18 * 360 - 12);
        assertThat(quantum).isEqualTo(100);

        span(200 * 86_400, 10, 1, 1000);
        assertThat(rates).hasSize(18 * 360 + 8640);
    }

    @Test
    void aSamplingRateOfZeroIsThatExportersLastOne() {
        for (int i = 1; i < 60; i++) {
            span(10 * i, 10, 2, i / 20 == 1 ? 0 : 1000);
            send(FlowRecord.of(
                    Exporter.micros(10 * i),
                    10,
                    30,
                    new FlowRecord.Export("unsampled", 0, FlowTiming.SPAN),
                    FlowRecord.Traffic.NOT_GIVEN));
        }

        assertThat(rates.values()).hasSize(47).containsOnly(203.0);
    }

    @Test
    void aSamplingRateThatComesLateScalesANewSeriesFromItsStart() {
        IntStream.range(1, 150).forEach(i -> span(10 * i, 10, 2, i < 120 ? 0 : 1000));

        assertThat(rates.values()).hasSize(137).containsOnly(200.0);
    }

    @Test
    void anExporterThatNeverGivesARateDoesNotSample() {
        IntStream.range(1, 200).forEach(i -> span(10 * i, 10, 2000, 0));

        assertThat(rates.values()).hasSize(187).containsOnly(200.0);
    }

    @Property(tries = 200, seed = "1")
    void anyMixOfRecordsGivesFiniteRatesInTimeOrder(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] sizes = {0, 1, 7, 60, 4000, 1e300};
        long[] latest = {Long.MIN_VALUE};
        Consumer<Sample> check = rate -> {
            if (rate.timeMicros() <= latest[0]
                    || !(rate.value() >= 0 && rate.value() <= Double.MAX_VALUE)
                    || !Double.isFinite(rate.quantum())) {
                fail("%s at %s, after %s", rate.value(), rate.timeMicros(), latest[0]);
            }
            latest[0] = rate.timeMicros();
        };
        FlowRate mixed =
                new FlowRate(random.nextInt(3) * 30L * Micros.SECOND, (1 + random.nextInt(20)) * Micros.SECOND);
        FlowTiming timing = FlowTiming.PURGE;
        double end = 0;
        for (int i = 0; i < 200; i++) {
            timing = random.nextInt(20) == 0 ? List.of(FlowTiming.values()).get(random.nextInt(3)) : timing;
            end += sizes[random.nextInt(5)] * random.nextDouble(-0.2, 1);
            Sample record =
                    flow(end, sizes[random.nextInt(6)], sizes[random.nextInt(6)], sizes[random.nextInt(5)], timing);
            if (mixed.accept(record, check) == null) {
                assertThat(mixed.atLeast().value()).isFinite();
            }
            if (random.nextInt(30) == 0) {
                mixed.flush(check);
                mixed.passIdle(Exporter.micros(end + 500), check);
            }
        }
    }

    private void purge(double second, double sinceBinStart, double packets) {
        send(flow(second, sinceBinStart, packets, 1, FlowTiming.PURGE));
    }

    private void span(double end, double seconds, double packets, double sampling) {
        send(flow(end, seconds, packets, sampling, FlowTiming.SPAN));
    }

    private void send(Sample record) {
        assertThat(intake.accept(record, this::take)).isNull();
    }

    private void take(Sample sample) {
        assertThat(rates.put((int) Exporter.second(sample.timeMicros()), sample.value()))
                .isNull();
        quantum = sample.quantum();
    }
}
