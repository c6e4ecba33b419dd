package dev.tocsin.detectors.rate.auto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.rate.auto.RealSeries.Span;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Attacks found, false incidents and time left open, on measured series. It prints the manual's figures. */
@Tag("slow")
class RealTrafficTest {
    private static final long DAY = 86_400;
    private static final double WEEK = 7.0 * DAY;

    /** A change to the usual traffic, which may come five times, 53 hours apart. The last time is scored. */
    private enum Injection {
        DOUBLE(1, 1),
        TENFOLD(1, 1),
        HALF(2, 1),
        OUTAGE(1, 1),
        RAMP(12, 1),
        FIFTH_FLOOD(1, 5),
        FIFTH_OUTAGE(1, 5);

        final int hours;
        final int times;

        Injection(int hours, int times) {
            this.hours = hours;
            this.times = times;
        }

        void apply(double[] rates, int from, int to, double usual) {
            double mean = Arrays.stream(rates, from, to).average().orElseThrow();
            for (int i = from; i < to; i++) {
                rates[i] = switch (this) {
                    case DOUBLE -> rates[i] + mean;
                    case TENFOLD -> rates[i] + 9 * mean;
                    case HALF -> rates[i] / 2;
                    case OUTAGE, FIFTH_OUTAGE -> 0;
                    case RAMP -> rates[i] + 2 * mean * (i - from) / (to - from - 1);
                    case FIFTH_FLOOD -> rates[i] + 9 * usual;
                };
            }
        }
    }

    /** Labels under 20 samples apart are one event, which is found by an incident within five. Two days are for learning. */
    @ParameterizedTest
    @CsvSource({"aiops, 50, 0.5", "cloud, 44, 0.6"})
    void findsTheEventsThatOperatorsLabelled(String set, double leastFound, double mostFalse) throws IOException {
        Map<String, List<String[]>> labels = RealSeries.labels("kpi/" + set + "-labels.csv");
        long events = 0;
        long found = 0;
        long wrong = 0;
        double weeks = 0;
        double openWeeks = 0;
        for (RealSeries series : RealSeries.read("kpi/" + set + ".csv.gz")) {
            long first = series.times()[0] + 2 * DAY;
            List<Span> marked = events(labels.getOrDefault(series.key(), List.of()), series, first);
            List<Span> incidents = series.incidents();
            long[] opened = incidents.stream()
                    .mapToLong(Span::from)
                    .filter(time -> time >= first)
                    .toArray();
            events += marked.size();
            found += marked.stream()
                    .filter(event -> Arrays.stream(opened).anyMatch(event::holds))
                    .count();
            wrong += Arrays.stream(opened).filter(time -> !within(marked, time)).count();
            long[] clean = Arrays.stream(series.times())
                    .filter(time -> time >= first && !within(marked, time))
                    .toArray();
            weeks += clean.length * series.period() / WEEK;
            openWeeks +=
                    Arrays.stream(clean).filter(time -> within(incidents, time)).count() * series.period() / WEEK;
        }
        print(
                "%s: %.0f%% of %d events found, %.2f false a week, %.1f%% open",
                set, 100.0 * found / events, events, wrong / weeks, 100 * openWeeks / weeks);
        assertThat(100.0 * found / events).isGreaterThanOrEqualTo(leastFound);
        assertThat(wrong / weeks).isLessThanOrEqualTo(mostFalse);
    }

    private static List<Span> events(List<String[]> labels, RealSeries series, long first) {
        long period = series.period();
        List<Span> joined = new ArrayList<>();
        for (String[] row : labels) {
            Span label = new Span(
                    Instant.parse(row[1]).getEpochSecond(),
                    Instant.parse(row[2]).getEpochSecond());
            int last = joined.size() - 1;
            if (last >= 0 && label.from() - joined.get(last).to() <= 20 * period) {
                joined.set(last, new Span(joined.get(last).from(), label.to()));
            } else if (first <= label.to() && label.to() <= series.times()[series.times().length - 1]) {
                joined.add(label);
            }
        }
        return joined.stream()
                .map(event -> new Span(event.from() - 5 * period, event.to() + 5 * period))
                .toList();
    }

    /** These series have no labels, so their real events count as false. */
    @ParameterizedTest
    @CsvSource({
        "backbone, UTC, 7, 1",
        "abilene, UTC, 7, 1",
        "cesnet, Europe/Prague, 7, 1",
        "backbone, UTC, 30, 1.25",
        "cesnet, Europe/Prague, 30, 1.25"
    })
    void keepsToTheBudget(String set, String zone, int days, double most) throws IOException {
        double budgets = 0;
        long opened = 0;
        long open = 0;
        long samples = 0;
        for (RealSeries series : RealSeries.read("traffic/" + set + ".csv.gz")) {
            long[] times = series.times();
            List<Span> incidents = series.incidents("zone", zone, "false-alarm-every", days + "d");
            budgets += (double) (times[times.length - 1] - times[0]) / (days * DAY);
            opened += incidents.size();
            open += Arrays.stream(times).filter(time -> within(incidents, time)).count();
            samples += times.length;
        }
        print("%s at %d days: %.2f times the budget, %.1f%% open", set, days, opened / budgets, 100.0 * open / samples);
        assertThat(opened / budgets).isLessThanOrEqualTo(most);
        assertThat(100.0 * open / samples).isLessThanOrEqualTo(4);
    }

    /** Each attack is added to its own copy of a series, after so many days of history that end at a random time. */
    @ParameterizedTest
    @CsvSource({
        "backbone, UTC, 28, 32, DOUBLE=90 TENFOLD=90 HALF=90 OUTAGE=90 RAMP=75 FIFTH_FLOOD=90 FIFTH_OUTAGE=90",
        "abilene, UTC, 10, 6, DOUBLE=65 HALF=55 OUTAGE=95",
        "cesnet, Europe/Prague, 28, 4, TENFOLD=45 OUTAGE=50 FIFTH_FLOOD=65"
    })
    void findsInjectedAttacks(String set, String zone, int days, int tries, String least) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Map<Injection, IntSummaryStatistics> found = new EnumMap<>(Injection.class);
        for (RealSeries series : RealSeries.read("traffic/" + set + ".csv.gz")) {
            int hour = (int) (3600 / series.period());
            int history = 24 * hour * days;
            int room = series.times().length - history;
            boolean repeatable = room > 11 * 24 * hour;
            for (int n = 0; n < tries; n++) {
                int first = random.nextInt(room - (repeatable ? 10 : 1) * 24 * hour);
                for (Injection attack : Injection.values()) {
                    if (repeatable || attack.times == 1) {
                        boolean hit = finds(series, first, history, hour, attack, zone);
                        found.computeIfAbsent(attack, unused -> new IntSummaryStatistics())
                                .accept(hit ? 100 : 0);
                    }
                }
            }
        }
        found.forEach(
                (attack, share) -> print("%s, %s: %.0f%% of %d", set, attack, share.getAverage(), share.getCount()));
        assertThat(least.split(" ", -1)).allSatisfy(bound -> {
            String[] parts = bound.split("=", 2);
            assertThat(found.get(Injection.valueOf(parts[0])).getAverage())
                    .isGreaterThanOrEqualTo(Double.parseDouble(parts[1]));
        });
    }

    private static boolean finds(RealSeries series, int first, int history, int hour, Injection attack, String zone) {
        int last = history + (attack.times - 1) * 53 * hour;
        int end = last + attack.hours * hour;
        RealSeries copy = series.slice(first, first + end);
        double usual = Arrays.stream(copy.rates(), 0, history).average().orElseThrow();
        for (int start = history; start <= last; start += 53 * hour) {
            attack.apply(copy.rates(), start, start + attack.hours * hour, usual);
        }
        return copy.incidents("zone", zone).stream().anyMatch(incident -> incident.from() >= copy.times()[last]);
    }

    private static boolean within(List<Span> spans, long time) {
        for (Span span : spans) {
            if (span.holds(time)) {
                return true;
            }
        }
        return false;
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static void print(String format, Object... figures) {
        System.out.println(String.format(Locale.ROOT, format, figures));
    }
}
