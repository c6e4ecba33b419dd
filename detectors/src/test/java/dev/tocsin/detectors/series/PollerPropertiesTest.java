package dev.tocsin.detectors.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/** Draws {@link Poller}s over a known rate, with a fault every 25 cycles and a tenfold flood from cycle 400. */
class PollerPropertiesTest {
    private static final int FLOOD = 400;

    /** A slow refresh takes this many cycles to time. */
    private static final int SETTLED = 12;

    /** A rate or an alert, and the true time in cycles at which it came out. */
    private record Output<T>(double cycle, T value) {}

    private static final class Run implements SeriesListener {
        final Poller poller;
        final List<Output<Double>> rates = new ArrayList<>();
        final List<Output<Alert>> opened = new ArrayList<>();
        double cycle;

        Run(long seed, Monitor monitor, boolean restoring) {
            poller = new Poller(seed);
            Map<Integer, byte[]> pages = new HashMap<>();
            Series series = new Series(monitor, "key");
            for (Poller.Reading reading : poller.poll(FLOOD + 20, FLOOD - 30, at -> at < FLOOD ? 1 : 10)) {
                cycle = reading.seconds() / poller.cycle();
                series.accept(new Sample().set(reading.stampMicros(), reading.value()), this);
                if (restoring) {
                    series = Series.restore(monitor, "key", series.save(pages::put), pages::get, this);
                }
            }
        }

        @Override
        public void judged(Sample sample, Verdict verdict, Detector detector) {
            rates.add(new Output<>(cycle, sample.value() / poller.rate));
        }

        @Override
        public void alert(Alert alert) {
            if (alert.state() == Alert.State.OPENED) {
                opened.add(new Output<>(cycle, alert));
            }
        }

        double[] rates(double from, double to) {
            return rates.stream()
                    .filter(rate -> rate.cycle() > from && rate.cycle() < to)
                    .mapToDouble(Output::value)
                    .toArray();
        }
    }

    @Property(tries = 1000, seed = "1", shrinking = ShrinkingMode.OFF)
    void theRatesMatchTheTrueOne(@ForAll("seeds") long seed) {
        Run run = new Run(seed, Gate.monitor(Kind.PACKET_RATE, Input.COUNTER), false);
        DoubleSummaryStatistics calm = Arrays.stream(run.rates(SETTLED, FLOOD)).summaryStatistics();
        double tolerance = 1.08 + 6 * run.poller.noise;

        assertThat(calm.getCount()).as("rates of %s", run.poller).isGreaterThan(280);
        assertThat(calm.getAverage()).as("mean of %s", run.poller).isCloseTo(1, within(0.015));
        assertThat(calm.getMin()).as("least of %s", run.poller).isGreaterThan(1 / tolerance);
        assertThat(calm.getMax()).as("most of %s", run.poller).isLessThan(tolerance);
        assertThat(Arrays.stream(run.rates(FLOOD + 3, FLOOD + 20)).summaryStatistics())
                .as("flood of %s", run.poller)
                .matches(flood ->
                        flood.getCount() >= 15 && flood.getMin() > 10 / tolerance && flood.getMax() < 10 * tolerance);
    }

    @Property(tries = 300, seed = "2", shrinking = ShrinkingMode.OFF)
    void noFaultOpensAnIncidentAndTheFloodDoes(@ForAll("seeds") long seed) {
        Monitor monitor = Monitor.of(
                "m",
                Kind.PACKET_RATE,
                Settings.of("counter", "true", "false-alarm-every", "100000000"),
                Resources.NONE);
        Run run = new Run(seed, monitor, false);

        assertThat(run.opened)
                .filteredOn(opened -> opened.cycle() <= FLOOD)
                .as("%s", run.poller)
                .isEmpty();
        assertThat(run.opened)
                .as("%s", run.poller)
                .anyMatch(opened -> opened.cycle() > FLOOD
                        && opened.cycle() < FLOOD + 4
                        && opened.value().cause().equals("rise"));
    }

    @Property(tries = 60, seed = "3", shrinking = ShrinkingMode.OFF)
    void restoringAfterEveryReadingChangesNothing(@ForAll("seeds") long seed) {
        Monitor monitor = Gate.monitor(Kind.PACKET_RATE, Input.COUNTER, "silent-after", "2m");
        Run steady = new Run(seed, monitor, false);
        Run restored = new Run(seed, monitor, true);

        assertThat(restored.rates).isEqualTo(steady.rates);
        assertThat(restored.opened).isNotEmpty().isEqualTo(steady.opened);
    }

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }
}
