package dev.tocsin.detectors.rate.auto;

import static dev.tocsin.detectors.rate.auto.Traffic.around;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.rate.auto.Traffic.Shape;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one series costs in memory and in writes. With {@code -Dtables} it prints the figures. */
class CostTest {
    private static final Shape BURSTY =
            (day, random) -> (100 + 60 * Math.sin(2 * Math.PI * day)) * Math.exp(random.nextGaussian());

    private static void print(String what, double bytes) {
        if (System.getProperty("tables") != null) {
            System.out.println("| " + what + " | " + Text.number(bytes) + " |");
        }
    }

    @Test
    void aSeriesStoresAtMost16KilobytesHoweverLongItRuns() {
        Traffic traffic = Traffic.every(300);
        Series series = new Series(traffic.monitor(), "link");
        Set<Integer> pages = new HashSet<>();
        int most = 0;
        for (Sample sample : traffic.samples(100, (day, random) -> (day > 70 ? 1000 : 1) * BURSTY.rate(day, random))) {
            series.accept(sample, alert -> {});
            most = Math.max(most, series.save((id, page) -> pages.add(id)).length + pages.size() * Pages.PAGE_BYTES);
        }
        print("most stored", most);
        assertThat(most).isBetween(8 * 1024, 16 * 1024);
    }

    @Test
    void aYoungSeriesTouchesFewPagesAndASampleWritesLittle() {
        Traffic traffic = Traffic.every(1);
        Series series = new Series(traffic.monitor(), "link");
        List<Sample> samples = traffic.samples(traffic.days(20_000), around(day -> 1000));
        List<Integer> written = new ArrayList<>();
        for (Sample sample : samples) {
            series.accept(sample, alert -> {});
            written.add(series.save((id, page) -> written.add(page.length)).length);
            if (series.samples() == 1000) {
                print("pages after 1,000 samples", (double) series.residentBytes());
                assertThat(series.residentBytes()).isLessThanOrEqualTo(6 * Pages.PAGE_BYTES);
            }
        }
        double perSample = written.stream().mapToDouble(bytes -> bytes).sum() / samples.size();
        print("written per sample", perSample);
        assertThat(perSample).isLessThan(750);
        // The rest is the series' own: its incidents, its clock, and the hashes by which it knows a replay.
        Detector detector = traffic.monitor().model().newDetector(new Pages(), 0);
        samples.forEach(detector::observe);
        assertThat(Fields.save(2, detector::transfer)).hasSizeLessThan(440);
    }

    @Test
    void aSampleAllocatesNothing() {
        Traffic traffic = Traffic.every(60);
        Detector detector = traffic.monitor().model().newDetector(new Pages(), 0);
        Sample[] samples = traffic.samples(60, BURSTY).toArray(Sample[]::new);
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = 0;
        for (int i = 0; i < samples.length; i++) {
            before = i == samples.length / 2 ? threads.getCurrentThreadAllocatedBytes() : before;
            detector.observe(samples[i]);
        }
        // A late page or two is all that 43,200 samples may take.
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2048);
    }

    @Test
    void aRestoredSeriesRaisesTheSameAlertsThroughNewNormalsAndTheirUndoing() {
        Traffic traffic = Traffic.every(900);
        List<Sample> samples = traffic.samples(
                24,
                around(day -> (day % 7 > 5 ? 50 : 1000 + 600 * Math.sin(2 * Math.PI * day)) * (day > 16.3 ? 4 : 1)));
        Monitor monitor = traffic.monitor();
        Map<Integer, byte[]> store = new HashMap<>();
        List<Alert> alerts = new ArrayList<>();
        Series series = new Series(monitor, "link");
        for (Sample sample : samples) {
            series.accept(sample, alerts::add);
            series = Series.restore(monitor, "link", series.save(store::put), store::get, alerts::add);
        }

        assertThat(alerts).extracting(Alert::cause).contains("new-normal", "recovered");
        assertThat(alerts)
                .isEqualTo(traffic.incidents(samples).stream()
                        .flatMap(incident -> incident.alerts().stream())
                        .toList());
    }

    /** Bursts, freezes, jumps and gaps at random, so that every field comes into play. */
    @ParameterizedTest
    @ValueSource(doubles = {1, 420, 3600})
    void aRestoredSeriesKeepsTheSameStateOnUnrulyTraffic(double period) {
        for (int seed = 0; seed < 4; seed++) {
            Traffic traffic = Traffic.every(period).seeded(seed);
            double[] level = {1, 0.3};
            List<Sample> samples = traffic.samples(traffic.days(4000), (day, random) -> {
                if (random.nextInt(150) == 0) {
                    level[0] = random.nextInt(5) == 0 ? Double.NaN : random.nextInt(4);
                    level[1] = random.nextInt(3) * 0.3;
                }
                return level[0] * 100 * Math.exp(level[1] * (random.nextGaussian() + 3 * Math.sin(2 * Math.PI * day)));
            });
            Monitor monitor = traffic.monitor();
            Map<Integer, byte[]> store = new HashMap<>();
            Map<Integer, byte[]> steadyStore = new HashMap<>();
            Series steady = new Series(monitor, "link");
            Series restored = new Series(monitor, "link");
            for (Sample sample : samples) {
                steady.accept(sample, alert -> {});
                restored.accept(sample, alert -> {});
                byte[] saved = restored.save(store::put);
                assertThat(saved).isEqualTo(steady.save(steadyStore::put));
                restored = Series.restore(monitor, "link", saved, store::get, alert -> {});
            }
            assertThat(store).containsExactlyInAnyOrderEntriesOf(steadyStore);
        }
    }
}
