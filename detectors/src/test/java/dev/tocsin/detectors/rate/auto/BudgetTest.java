package dev.tocsin.detectors.rate.auto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.rate.auto.Traffic.Incident;
import dev.tocsin.detectors.rate.auto.Traffic.Shape;
import dev.tocsin.detectors.series.Alert;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The budget on clean traffic and the delay. With {@code -Dtables} it runs longer and prints the manual's tables. */
@Tag("slow")
class BudgetTest {
    private static final boolean TABLES = System.getProperty("tables") != null;

    /** Kinds of clean traffic. */
    private enum Clean {
        GAUSSIAN,
        POISSON,
        STUDENT,
        LOGNORMAL,
        AUTOCORRELATED,
        DAILY,
        DAILY_SCALED;

        Shape shape(double period) {
            double[] last = {0};
            return (day, random) -> {
                double normal = random.nextGaussian();
                double cycle = 1000 + 600 * Math.sin(2 * Math.PI * day);
                last[0] = 0.9 * last[0] + Math.sqrt(1 - 0.9 * 0.9) * normal;
                return switch (this) {
                    case GAUSSIAN -> 1000 + 30 * normal;
                    case POISSON -> poisson(random) / period;
                    case STUDENT -> 1000 + 30 * normal / Math.sqrt(chiSquaredOfThree(random) / 3);
                    case LOGNORMAL -> 100 * Math.exp(normal);
                    case AUTOCORRELATED -> 1000 + 30 * last[0];
                    case DAILY -> cycle + Math.sqrt(cycle) * normal;
                    case DAILY_SCALED -> cycle * (1 + 0.1 * normal);
                };
            };
        }

        private static int poisson(RandomGenerator random) {
            int count = 0;
            for (double time = random.nextExponential(); time < 2; time += random.nextExponential()) {
                count++;
            }
            return count;
        }

        private static double chiSquaredOfThree(RandomGenerator random) {
            return Math.pow(random.nextGaussian(), 2) + 2 * random.nextExponential();
        }
    }

    /** Each series learns for two budgets and is then counted for eight. */
    @ParameterizedTest
    @CsvSource({"0.1, 5m, 3000, 4", "1, 1h, 3600, 4", "60, 7d, 10080, 2", "300, 7d, 2016, 6", "3600, 7d, 168, 20"})
    void cleanTrafficKeepsToTheBudget(double period, String every, int budget, int quickSeries) {
        Traffic traffic = Traffic.every(period, "false-alarm-every", every);
        int series = TABLES ? 50 : quickSeries;
        Map<Clean, Double> spent = new EnumMap<>(Clean.class);
        for (Clean kind : Clean.values()) {
            long opened = 0;
            for (int seed = 0; seed < series; seed++) {
                opened += traffic.seeded(seed).incidents(traffic.days(10.0 * budget), kind.shape(period)).stream()
                        .filter(incident -> incident.opened() >= traffic.days(2.0 * budget))
                        .count();
            }
            spent.put(kind, opened / (8.0 * series));
        }
        print(period, every, spent.values().stream().mapToDouble(share -> share).toArray());
        assertThat(spent)
                .allSatisfy((kind, share) -> assertThat(share).as(kind.name()).isLessThanOrEqualTo(1.5));
    }

    @Test
    void expectedKeysSpreadsOneBudgetOverAFleet() {
        int alone = fleetIncidents(Traffic.every(1, "false-alarm-every", "200"));
        int shared = fleetIncidents(Traffic.every(1, "false-alarm-every", "200", "expected-keys", "40"));

        assertThat(shared).isLessThanOrEqualTo(10_000 / 200);
        assertThat(alone).isGreaterThan(2 * 10_000 / 200);
    }

    /** In the 10,000 samples after each of 40 series has learned for as many. */
    private static int fleetIncidents(Traffic traffic) {
        return IntStream.range(0, 40)
                .mapToObj(key -> traffic.seeded(key).incidents(traffic.days(20_000), Clean.LOGNORMAL.shape(1)))
                .flatMap(List::stream)
                .mapToInt(incident -> incident.opened() >= traffic.days(10_000) ? 1 : 0)
                .sum();
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1000, 1000, 3000",
        "1, 1h, 3600, 10000",
        "1, 7d, 604800, 1000",
        "1, 7d, 604800, 3000",
        "1, 7d, 604800, 10000",
        "60, 7d, 10080, 10000",
        "300, 7d, 2016, 6000",
        "3600, 7d, 168, 1000"
    })
    void aOneSigmaRiseIsFoundNearlyAsFastAsByAnInformedShiryaevRoberts(
            double period, String every, int budget, int learned) {
        Traffic traffic = Traffic.every(period, "false-alarm-every", every);
        double change = traffic.days(learned);
        Shape rising = (day, random) -> 1000 + 30 * (random.nextGaussian() + (day > change ? 1 : 0));
        DoubleSummaryStatistics auto = new DoubleSummaryStatistics();
        DoubleSummaryStatistics informed = new DoubleSummaryStatistics();
        for (int seed = 0; seed < (TABLES ? 1000 : 60); seed++) {
            List<Sample> samples = traffic.seeded(seed).samples(traffic.days(learned + 1000), rising);
            double opened = traffic.incidents(samples).stream()
                    .filter(incident -> incident.last().state() != Alert.State.CLOSED
                            || Traffic.dayOf(incident.last().timeMicros()) >= change)
                    .mapToDouble(Incident::opened)
                    .findFirst()
                    .orElse(traffic.days(samples.size()));
            // A false incident that is open at the change has no delay to measure.
            if (opened >= change - 1e-9) {
                auto.accept((opened - change) / traffic.days(1) + 1);
                informed.accept(informedDelay(samples, learned, budget));
            }
        }
        double ratio = auto.getAverage() / informed.getAverage();
        print(period, every + " | " + learned, auto.getAverage(), informed.getAverage(), ratio);
        assertThat(auto.getCount()).isGreaterThan(50);
        assertThat(ratio).isLessThanOrEqualTo(2.5);
    }

    /** One-sided, with the true means and spread. For a shift of one sigma its run length is its threshold over 0.5604. */
    private static int informedDelay(List<Sample> samples, int change, int budget) {
        double statistic = 0;
        for (int i = 0; ; i++) {
            statistic = (1 + statistic) * Math.exp((samples.get(i).value() - 1000) / 30 - 0.5);
            if (statistic >= 0.5604 * budget) {
                if (i >= change) {
                    return i - change + 1;
                }
                statistic = 0;
            }
        }
    }

    private static void print(double period, String budget, double... figures) {
        if (TABLES) {
            System.out.println(Arrays.stream(figures)
                    .mapToObj(figure -> String.format(Locale.ROOT, "%.2f", figure))
                    .collect(Collectors.joining(" | ", "| " + Text.seconds(period) + " | " + budget + " | ", " |")));
        }
    }
}
