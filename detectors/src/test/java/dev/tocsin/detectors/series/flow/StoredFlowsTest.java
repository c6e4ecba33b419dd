package dev.tocsin.detectors.series.flow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.address.IpAddress;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoredFlowsTest {
    private static final Path FROZEN = Path.of("src/test/resources/frozen");

    private static final Monitor MONITOR = Monitor.of(
            "m", Monitor.typeOf(Kind.PACKET_RATE, Settings.NONE), Input.FLOWS, Settings.NONE, Resources.NONE);

    /** A purge a minute with no times was one spike and five zeros, against which the true rate is a lasting rise. */
    @Test
    void aBaselineOfMisreadPurgesIsDroppedSoThatItOpensNoIncidentAndHidesNoFlood() {
        Series series = new Series(MONITOR, "key");
        List<Alert> alerts = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(1);
        for (int minute = 0; minute < 2000; minute++) {
            double packets = random.nextInt(11_500, 12_500) * (minute / 20 == 90 ? 10 : 1);
            if (minute < 1500) {
                series.accept(
                        new Sample().set(Exporter.micros(60 * minute), Input.FLOW, new double[] {packets, 0}),
                        alert -> {});
            } else {
                series.accept(Exporter.flow(60 * minute, 0, packets, 1, FlowTiming.PURGE), alerts::add);
            }
        }

        assertThat(alerts)
                .filteredOn(alert -> alert.state() == Alert.State.OPENED)
                .singleElement()
                .satisfies(alert ->
                        assertThat(Exporter.second(alert.timeMicros()) / 60).isBetween(1800.0, 1805.0));
    }

    /** What the first release kept of a 5-minute bin that ended at second 300: its last two minutes, still open. */
    @Test
    void aReleasedSeriesOfPmacctsBinsGoesOnWithOneRateAPurge() {
        FlowRate intake = newIntake();
        byte[] released = Fields.save(1, fields -> {
            fields.of(Exporter.micros(180) / (10 * Micros.SECOND));
            fields.of(0.0);
            fields.length(12);
            IntStream.range(0, 12).forEach(i -> fields.of(2000.0));
        });
        Fields.load(1, released, intake::transfer);
        List<Sample> rates = new ArrayList<>();
        List<Boolean> misread = new ArrayList<>();
        for (int second = 601; second < 2000; second += 300) {
            assertThat(intake.accept(
                            Exporter.flow(second, 301, 60_000, 1, FlowTiming.PURGE), rate -> rates.add(rate.copy())))
                    .isNull();
            misread.add(intake.showsRatesWereMisread());
        }

        assertThat(misread).containsExactly(true, false, false, false, false);
        assertThat(rates).map(Sample::value).containsOnly(200.0);
        assertThat(rates)
                .map(rate -> (int) Exporter.second(rate.timeMicros()))
                .hasSize(16)
                .endsWith(290, 300, 601, 901, 1201, 1501);
    }

    /** For 25 minutes only short flows are exported, though a far larger one has been running all along. */
    @Test
    void aBaselineThatLackedALongFlowIsLearnedAgainAndNothingStoredOfItIsLeft() {
        Map<Integer, byte[]> pages = new HashMap<>();
        List<Alert> alerts = new ArrayList<>();
        Series steady = new Series(MONITOR, "key");
        Series restored = new Series(MONITOR, "key");
        SplittableRandom random = new SplittableRandom(1);
        for (int end = 10; end < 9000; end += 10) {
            Sample flow = end % 1800 == 1500
                    ? Exporter.flow(end, 1800, 1_800_000, 1, FlowTiming.SPAN)
                    : Exporter.flow(end, 20, random.nextInt(1800, 2200), 1, FlowTiming.SPAN);
            steady.accept(flow, alerts::add);
            restored.accept(flow, alerts::add);
            restored = Series.restore(MONITOR, "key", restored.save(pages::put), pages::get, alerts::add);
            assertThat(restored.evidence()).isEqualTo(steady.evidence());
        }

        assertThat(alerts).map(Alert::cause).doesNotContain("rise");
        assertThat(steady.evidence().expected()).isBetween(1150.0, 1250.0);
    }

    /** Run with {@code -Dfreeze} to write the files of a new version; never rewrite a released one. */
    @ParameterizedTest
    @EnumSource
    void frozenStateFromTheMiddleOfAFloodCarriesOn(FlowTiming timing) throws IOException {
        FlowRate live = newIntake();
        follow(live, timing, 1, 22);
        Path file = FROZEN.resolve("FlowRate-" + timing + ".v2.txt");
        if (System.getProperty("freeze") != null) {
            Files.writeString(file, Base64.getEncoder().encodeToString(Fields.save(2, live::transfer)) + "\n");
        }
        FlowRate thawed = newIntake();
        Fields.load(2, Base64.getDecoder().decode(Files.readString(file).strip()), thawed::transfer);

        assertThat(follow(thawed, timing, 22, 40))
                .anyMatch(line -> line.contains("UDP from port 123"))
                .isEqualTo(follow(live, timing, 22, 40));
    }

    /** A record every five minutes, with a flood in two of them and no sampling rate after it. */
    private static List<String> follow(FlowRate intake, FlowTiming timing, int from, int to) {
        List<String> seen = new ArrayList<>();
        for (int step = from; step < to; step++) {
            Sample flow = FlowRecord.of(
                    Exporter.micros(300 * step),
                    timing == FlowTiming.STITCHED ? 300 * step : 300,
                    step / 2 == 10 ? 6000 : 600,
                    new FlowRecord.Export("r1", step < 22 ? 100 : 0, timing),
                    new FlowRecord.Traffic(17, 123, 80, IpAddress.parse("198.51.100.7")));
            intake.accept(
                    flow, rate -> seen.add(rate.timeMicros() + " " + rate.value() + " " + intake.describeFlood()));
            intake.summarise(flow, new Evidence(0, 0, 200, 200, 150, 250));
        }
        return seen;
    }

    private static FlowRate newIntake() {
        return new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
    }
}
