package dev.tocsin.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.series.Series;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.traces.scoring.Scorer;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

class ReportTest {
    private final Report report = new Report("test");

    /** Alarms whenever a value is above 5, and names its channel. */
    private static final class AboveFive implements Model, Detector {
        private Sample latest = new Sample();
        private int highest;

        @Override
        public Detector newDetector(Pages pages, long seed) {
            return new AboveFive();
        }

        @Override
        public Fingerprint fingerprint() {
            return Fingerprint.of("above-five");
        }

        @Override
        public IncidentRules incidentRules() {
            return new IncidentRules(1, Duration.ZERO, null);
        }

        @Override
        public Verdict observe(Sample sample) {
            latest = sample;
            highest = 0;
            for (int i = 1; i < sample.size(); i++) {
                highest = sample.value(i) > sample.value(highest) ? i : highest;
            }
            return sample.value(highest) > 5 ? Verdict.ALARM : Verdict.NORMAL;
        }

        @Override
        public Evidence evidence() {
            return new Evidence(latest.value(highest), 5, latest.value(highest), 0, -5, 5);
        }

        @Override
        public void expectations(double[] expected, double[] margin) {
            Arrays.fill(expected, 1);
            Arrays.fill(margin, 4);
        }

        @Override
        public Severity severity() {
            return Severity.ofSigmas(latest.value(highest));
        }

        @Override
        public Finding finding() {
            List<String> named =
                    latest.channels().names().stream().skip(highest).limit(1).toList();
            return new Finding("rise", latest.timeMicros(), named, "Too high " + named + ".");
        }

        @Override
        public void transfer(Fields fields) {}
    }

    private void run(Kind kind, int keys, int samples, BiFunction<Integer, Integer, Sample> sample, String prefix) {
        DetectorType type = new DetectorType(kind, "above-five", "", List.of(), (s, r) -> new AboveFive(), null);
        Monitor monitor = Monitor.of("test", type, Input.MEASUREMENTS, Settings.NONE, Resources.NONE);
        Section section = report.add(monitor, new Scorer(List.of(), null), false);
        for (int key = 0; key < keys; key++) {
            Series series = new Series(monitor, prefix + key);
            SeriesListener listener = section.listener(prefix + key);
            for (int i = 0; i < samples; i++) {
                series.accept(sample.apply(key, i), listener);
            }
        }
    }

    private static Sample scalar(int second, double value) {
        return new Sample().set(second * Micros.SECOND, value);
    }

    private String html() throws IOException {
        StringWriter out = new StringWriter();
        report.write(out);
        return out.toString();
    }

    private static List<Double> numbers(JsonNode array) {
        return array.valueStream().map(JsonNode::asDouble).toList();
    }

    @Test
    void aThousandSeriesMakeAFewMegabytesAndEachKeepsItsSpike() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        run(Kind.SNR, 1000, 500, (key, i) -> scalar(i, i == key % 500 ? 4.5 : random.nextDouble()), "link-");

        String html = html();

        assertThat(html.length()).isLessThan(3_000_000);
        assertThat(PageData.of(html).get("series"))
                .hasSize(1000)
                .allSatisfy(series -> assertThat(numbers(series.at("/points/observed")))
                        .contains(4.5)
                        .hasSizeLessThanOrEqualTo(160));
    }

    @Test
    void pastItsLimitsThePageKeepsWhatMattersAndSaysSo() throws IOException {
        run(Kind.SNR, 10_100, 3, (key, i) -> scalar(i, key == 10_099 ? 6 : 0), "quiet-");
        run(Kind.PACKET_RATE, 1, 12_000, (key, i) -> scalar(i, i == 11_998 ? 99 : i % 2 == 0 ? 6 : 0), "noisy-");

        JsonNode data = PageData.of(html());

        assertThat(data.get("series")).hasSize(2000);
        assertThat(data.at("/series/0/key").asText()).isEqualTo("quiet-10099");
        assertThat(numbers(data.at("/series/0/points/observed"))).containsExactly(6.0, 6.0, 6.0);
        assertThat(data.at("/series/0/incidents").size()).isEqualTo(1);
        assertThat(data.at("/series/1999/incidents").size()).isEqualTo(4999);
        assertThat(data.at("/series/1999/incidents/4998/opened").asInt()).isEqualTo(11_998);
        assertThat(data.at("/monitors/1/incidents").asInt()).isEqualTo(6000);
        assertThat(data.get("warnings").toString()).contains("Of 10,101 series", "too many incidents");
    }

    @Test
    void anImplicatedChannelIsDrawnFromBeforeItsIncidentWithItsRange() throws IOException {
        Channels channels = Channels.of(List.of("level", "flow", "pressure"));
        BiFunction<Integer, Integer, Sample> sample = (key, i) -> new Sample()
                .set(i * Micros.SECOND, channels, new double[] {1, i == 1 ? Double.NaN : key == 0 ? 2 * i : 1, 3});
        run(Kind.WATER, 2, 5, sample, "town-");

        JsonNode series = PageData.of(html()).get("series");

        assertThat(series.at("/0/channels").findValuesAsText("name")).containsExactly("flow");
        assertThat(numbers(series.at("/0/channels/0/observed"))).containsExactly(0.0, 4.0, 6.0, 8.0);
        assertThat(numbers(series.at("/0/channels/0/indexSteps"))).containsExactly(0.0, 2.0, 1.0, 1.0);
        assertThat(numbers(series.at("/0/channels/0/low"))).containsOnly(-3.0);
        assertThat(series.at("/1/channels").findValuesAsText("name")).containsExactly("pressure");
    }

    @Test
    void smallChangesOnALargeLevelSurviveRounding() throws IOException {
        run(Kind.PACKET_RATE, 1, 4, (key, i) -> scalar(i, 1e9 + i / 4.0), "core-");

        assertThat(numbers(PageData.of(html()).at("/series/0/points/observed")))
                .containsExactly(1e9, 1e9 + 0.25, 1e9 + 0.5, 1e9 + 0.75);
    }

    @Test
    void theUsersTextIsNeverMarkupAndThePageNeedsNothingElse() throws IOException {
        run(Kind.SNR, 1, 3, (key, i) -> scalar(i, 6), "</script><b>marker\n");

        String html = html();

        assertThat(PageData.of(html).at("/series/0/key").asText()).isEqualTo("</script><b>marker\\n0");
        assertThat(html)
                .doesNotContain("<b>marker", "unsafe-inline", " src=")
                .contains("default-src 'none'", "The MIT License", "Leon Sorokin");
    }
}
