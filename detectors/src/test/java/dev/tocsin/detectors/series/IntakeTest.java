package dev.tocsin.detectors.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.settings.Settings;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class IntakeTest {
    private final Map<Long, Double> rates = new LinkedHashMap<>();
    private Intake intake;

    @Test
    void graceSortsSlightlyLateRecordsAndRefusesOlderOnes() {
        open(Input.MEASUREMENTS, "grace", "3s");
        LongStream.of(1, 3, 2, 6, 4)
                .forEach(second -> assertThat(record(second, 0)).isNull());

        assertThat(rates.keySet()).containsExactly(1L, 2L, 3L);
        assertThat(record(2, 0).reason()).isEqualTo("late");
        assertThat(record(4, 0).reason()).isEqualTo("duplicate");
        intake.flush(this::take);
        assertThat(rates.keySet()).containsExactly(1L, 2L, 3L, 4L, 6L);
    }

    @Test
    void aFullBufferLetsItsOldestRecordGo() {
        open(Input.MEASUREMENTS, "grace", "1y");
        LongStream.range(0, 1500).forEach(second -> record(second, 0));

        assertThat(rates).hasSize(1500 - 1024);
    }

    @Test
    void oneFlowOf60000PacketsOver60SecondsReadsAs1000ASecond() {
        open(Input.FLOWS);
        flow(1060, 60_000, 60);
        intake.flush(this::take);

        assertThat(rates.keySet()).containsExactly(1010L, 1020L, 1030L, 1040L, 1050L, 1060L);
        assertThat(rates.values()).allSatisfy(rate -> assertThat(rate).isCloseTo(1000, within(1e-9)));
    }

    @Test
    void quietIntervalsAreZerosAndALateExportCountsWithinTheGrace() {
        open(Input.FLOWS, "grace", "30s");
        flow(1010, 100, 10);
        flow(1040, 100, 10);
        assertThat(flow(1020, 50, 10)).isNull();
        flow(1080, 100, 0);

        assertThat(rates)
                .containsExactly(
                        Map.entry(1010L, 10.0),
                        Map.entry(1020L, 5.0),
                        Map.entry(1030L, 0.0),
                        Map.entry(1040L, 10.0),
                        Map.entry(1050L, 0.0));
        assertThat(flow(1045, 100, 1).reason()).isEqualTo("late");
    }

    @Test
    void aFlushShowsARiseButInventsNoDropFromFlowsThatAreStillToCome() {
        open(Input.FLOWS, "grace", "30s");
        flow(1040, 400, 40);
        flow(1050, 9000, 10);
        flow(1060, 1, 10);
        intake.flush(this::take);

        assertThat(rates).containsEntry(1050L, 900.0).doesNotContainKey(1060L);
    }

    @Test
    void aVeryLongGapIsABreakAndNotMillionsOfZeros() {
        open(Input.FLOWS);
        flow(1010, 100, 10);
        flow(1_000_001_010, 100, 10);
        intake.flush(this::take);

        assertThat(rates).containsExactly(Map.entry(1010L, 10.0), Map.entry(1_000_001_010L, 10.0));
    }

    @Property(tries = 50, seed = "1")
    void everyPacketWithinTheGraceIsCountedOnce(@ForAll long seed) {
        open(Input.FLOWS);
        SplittableRandom random = new SplittableRandom(seed);
        double sent = 0;
        for (int i = 0; i < 200; i++) {
            int packets = random.nextInt(1, 10_000);
            assertThat(flow(5L * i - random.nextInt(50), packets, random.nextInt(60)))
                    .isNull();
            sent += packets;
        }
        flow(2000, 0, 0);

        assertThat(rates.values().stream().mapToDouble(rate -> rate * 10).sum()).isCloseTo(sent, within(1e-6));
    }

    private void open(Input input, String... settings) {
        intake = Intake.of(Kind.PACKET_RATE, input, Settings.of(settings));
        rates.clear();
    }

    private Refusal record(long second, double value) {
        return intake.accept(new Sample().set(second * Micros.SECOND, value), this::take);
    }

    private Refusal flow(long endSecond, double packets, double seconds) {
        return intake.accept(
                new Sample().set(endSecond * Micros.SECOND, Input.FLOW, new double[] {packets, seconds}), this::take);
    }

    private void take(Sample rate) {
        assertThat(rates.put(rate.timeMicros() / Micros.SECOND, rate.value())).isNull();
    }
}
