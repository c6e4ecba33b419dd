package dev.tocsin.detectors.snr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class WindowDetectorTest {
    static Stream<String> detectors() {
        return Stream.of("simple-min", "simple-max-min", "simple-avg", "cusum-min", "cusum-max-min", "cusum-avg");
    }

    /** The paper's formulas, worked out afresh from the whole trace at frame {@code n}. */
    private static final class Naive {
        private final double[] snr;
        private final int shortWindow;
        private final int longWindow;

        Naive(double[] snr, int shortWindow, int longWindow) {
            this.snr = snr;
            this.shortWindow = shortWindow;
            this.longWindow = longWindow;
        }

        DoubleSummaryStatistics window(int n, int length) {
            return Arrays.stream(snr, Math.max(0, n - length + 1), n + 1).summaryStatistics();
        }

        double range(int n) {
            return window(n, shortWindow).getMax() - window(n, shortWindow).getMin();
        }

        double metric(String detector, int n) {
            double usual = window(n, longWindow).getAverage();
            if (detector.endsWith("max-min")) {
                return range(n)
                        - IntStream.rangeClosed(n - longWindow + 1, n)
                                        .mapToDouble(this::range)
                                        .sum()
                                / longWindow;
            } else if (detector.endsWith("min")) {
                return Math.max(1, usual) / Math.max(1, window(n, shortWindow).getMin());
            }
            return (usual - window(n, shortWindow).getAverage()) / Math.max(1, usual);
        }

        /** Compares every frame, and returns the number of alarms. */
        int check(String name, Model model, double drift, double threshold) {
            Detector detector = model.newDetector(new Pages(), 0);
            double sum = 0;
            int alarms = 0;
            for (int n = 0; n < snr.length; n++) {
                Verdict verdict = detector.observe(new Sample().set(n * 1000L, snr[n]));
                assertThat(verdict == Verdict.LEARNING).isEqualTo(n < longWindow);
                if (n >= longWindow) {
                    double statistic =
                            name.startsWith("cusum") ? Math.max(0, sum + metric(name, n) - drift) : metric(name, n);
                    assertThat(detector.evidence().statistic()).isCloseTo(statistic, within(1e-9));
                    assertThat(verdict == Verdict.ALARM).isEqualTo(statistic >= threshold);
                    alarms += statistic >= threshold ? 1 : 0;
                    sum = statistic >= threshold ? 0 : statistic;
                }
            }
            return alarms;
        }
    }

    @Property(tries = 120, seed = "4")
    void eachAgreesWithItsFormulaAtEveryFrame(
            @ForAll @IntRange(min = 2, max = 12) int shortWindow,
            @ForAll @IntRange(min = 1, max = 40) int longer,
            @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        // Stretches of ties, ramps and noise, which reach zero and below, in whole dB or in hundredths.
        double[] snr = new double[200];
        double steps = random.nextBoolean() ? 1 : 100;
        for (int n = 0; n < snr.length; ) {
            double level = random.nextDouble(-10, 50);
            double slope = random.nextInt(-1, 2);
            double noise = 3 * random.nextInt(3);
            for (int left = random.nextInt(1, 30); left > 0 && n < snr.length; left--) {
                snr[n++] = Math.rint(steps * (level + slope * left + noise * random.nextGaussian())) / steps;
            }
        }
        Naive naive = new Naive(snr, shortWindow, shortWindow + longer);
        detectors().forEach(name -> {
            double scale = name.endsWith("avg") ? 0.5 : 5;
            double drift = scale * random.nextDouble(0.01, 1);
            double threshold = scale * random.nextDouble(0.1, 3);
            Settings settings = Settings.of(
                    "short-window",
                    "" + shortWindow,
                    "long-window",
                    "" + naive.longWindow,
                    "threshold",
                    "" + threshold);
            settings = name.startsWith("cusum") ? settings.with("drift", "" + drift) : settings;
            naive.check(name, Link.type(name).factory().build(settings, Resources.NONE), drift, threshold);
        });
    }

    @ParameterizedTest
    @CsvSource({"cusum-min, 0.7, 500.5", "cusum-max-min, 8, 20.0005", "cusum-avg, 0.8, 0.5"})
    void thePrintedParametersAreOnOffer(String name, double drift, double threshold) {
        Link link = new Link(2).steady(103, 40).steady(3, 2).steady(2, 40);
        double[] snr = link.frames().stream().mapToDouble(Sample::value).toArray();
        Model model = Link.model(name, "drift", "paper", "threshold", "" + threshold);
        assertThat(new Naive(snr, 10, 1000).check(name, model, drift, threshold))
                .isPositive();
    }

    @ParameterizedTest
    @MethodSource("detectors")
    void aFrameWritesLittleWhateverTheWindows(String name) {
        Pages pages = new Pages();
        Detector detector =
                Link.model(name, "short-window", "2000", "long-window", "5000").newDetector(pages, 0);
        int[] written = {0};
        for (int n = 0; n < 15_000; n++) {
            // A slow triangle fills each queue, and the jump at its end empties it at once.
            detector.observe(new Sample().set(n * 1000L, Math.abs(n % 6000 - 2500) / 100.0));
            written[0] = 0;
            pages.saveChanged((id, page) -> written[0]++);
            assertThat(written[0]).isLessThanOrEqualTo(5);
        }
        assertThat(Fields.save(1, detector::transfer)).hasSizeLessThan(512);
    }

    @ParameterizedTest
    @MethodSource("detectors")
    void learnedSettingsFindEverySpellOfAPeriodicJammerOnce(String name) {
        Link link = new Link(3).pace(50).steady(300, 35);
        for (int spell = 0; spell < 6; spell++) {
            link.then(30, (time, random) -> (random.nextDouble() < 0.8 ? 20 : 35) + random.nextGaussian())
                    .steady(30, 35);
        }
        assertThat(link.opened("detector", name))
                .hasSize(6)
                .allSatisfy(time -> assertThat(time % 60).isLessThan(2));
    }

    @Test
    void aPrintedDriftThatCannotWorkIsPointedOut() {
        assertThat(Link.model("cusum-min", "drift", "paper").notes(Channels.NONE))
                .singleElement()
                .asString()
                .contains("climbs");
        assertThat(Link.model("cusum-avg", "drift", "paper").notes(Channels.NONE))
                .singleElement()
                .asString()
                .contains("80%");
        assertThat(Link.model("cusum-min").notes(Channels.NONE)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "simple-min, short-window, 1000, must be longer than the short one",
        "simple-min, long-window, 10, must be longer than the short one",
        "simple-max-min, short-window, 1, at least 2",
        "cusum-avg, drift, printed, a number or 'paper'",
        "cusum-avg, drift, -1, above zero"
    })
    void aWrongSettingIsNamed(String name, String setting, String value, String problem) {
        assertThatThrownBy(() -> Link.model(name, setting, value))
                .hasMessageStartingWith(setting)
                .hasMessageContaining(problem);
    }
}
