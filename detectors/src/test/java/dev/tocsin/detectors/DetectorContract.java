package dev.tocsin.detectors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * What every detector must do. Each detector has a subclass in its own package, and {@code CatalogTest} checks that
 * none is left out.
 */
public abstract class DetectorContract {
    private static final long SEED = 42;

    /** The detector under test. */
    protected abstract DetectorType type();

    /** Its model. The settings must stay as they are: {@link #opensFrozenState} depends on them. */
    protected abstract Model model();

    /** A seeded trace of at most a few thousand samples: warm-up, normal, an attack that is found, normal again. */
    protected abstract List<Sample> trace();

    /** The most bytes that one series may ever store. */
    protected int stateLimitBytes() {
        return 16 * 1024;
    }

    /** The oldest layout in which a release can have stored this model's state. */
    protected int firstStateVersion() {
        return 1;
    }

    /** A detector with a store behind it. */
    private static final class Stored {
        final Map<Integer, byte[]> store = new TreeMap<>();
        final Model model;
        Pages pages;
        Detector detector;

        Stored(Model model) {
            this.model = model;
            open();
        }

        void open() {
            pages = new Pages(store::get);
            detector = model.newDetector(pages, SEED);
        }

        byte[] save() {
            pages.saveChanged(store::put);
            return Fields.save(model.stateVersion(), detector::transfer);
        }

        void restore(int version, byte[] fields) {
            open();
            Fields.load(version, fields, detector::transfer);
        }

        List<Object> step(Sample sample) {
            Verdict verdict = detector.observe(sample);
            return switch (verdict) {
                case LEARNING -> List.of(verdict);
                case NORMAL, UNSETTLED -> List.of(verdict, detector.evidence());
                case ALARM -> List.of(verdict, detector.evidence(), detector.severity(), detector.finding());
            };
        }
    }

    @Test
    void findsTheAttackExplainsItAndSettles() {
        Detector detector = model().newDetector(new Pages(), SEED);
        List<Verdict> verdicts = new ArrayList<>();
        for (Sample sample : trace()) {
            Verdict verdict = detector.observe(sample);
            verdicts.add(verdict);
            if (verdict == Verdict.ALARM) {
                assertThat(detector.evidence().statistic())
                        .isGreaterThanOrEqualTo(detector.evidence().threshold());
                assertThat(detector.finding().onsetMicros()).isLessThanOrEqualTo(sample.timeMicros());
                assertThat(detector.finding().message()).endsWith(".").doesNotContain("NaN", "\n");
                assertThat(detector.finding().channels().isEmpty())
                        .isEqualTo(type().kind().isScalar());
            }
        }
        assertThat(verdicts).contains(Verdict.ALARM);
        assertThat(verdicts.subList(verdicts.lastIndexOf(Verdict.ALARM), verdicts.size()))
                .contains(Verdict.NORMAL);
    }

    @Test
    void savingAndRestoringAfterAnySampleChangesNoLaterOutput() {
        Model model = model();
        Stored steady = new Stored(model);
        Stored restored = new Stored(model);
        for (Sample sample : trace()) {
            assertThat(restored.step(sample)).isEqualTo(steady.step(sample));
            restored.restore(model.stateVersion(), restored.save());
        }
    }

    @Test
    void describingAVerdictChangesNoState() {
        Stored described = new Stored(model());
        Stored silent = new Stored(model());
        for (Sample sample : trace()) {
            assertThat(described.step(sample).get(0)).isEqualTo(silent.detector.observe(sample));
        }
        assertThat(described.save()).isEqualTo(silent.save());
    }

    @Test
    void stateStaysBounded() {
        Stored stored = new Stored(model());
        List<Sample> trace = trace();
        long lap = (trace.get(trace.size() - 1).timeMicros() - trace.get(0).timeMicros())
                / (trace.size() - 1)
                * trace.size();
        for (int round = 0; round < 20; round++) {
            for (Sample sample : trace) {
                stored.detector.observe(changed(sample, round * lap, value -> value));
            }
            assertThat(stored.save().length + stored.store.size() * Pages.PAGE_BYTES)
                    .isLessThanOrEqualTo(stateLimitBytes());
        }
    }

    @Test
    void extremeFiniteInputLeavesItFiniteAndWorking() {
        double sign = type().kind() == Kind.PACKET_RATE ? 1 : -1;
        double[] extremes = {0, Double.MIN_VALUE, 1e-300, 1e150, Double.MAX_VALUE, sign * 1e150, sign * Double.MAX_VALUE
        };
        for (double share : new double[] {0.01, 0.3, 1}) {
            SplittableRandom random = new SplittableRandom(SEED);
            Stored stored = new Stored(model());
            long gaps = 0;
            for (Sample sample : trace()) {
                gaps += random.nextInt(500) == 0 ? Micros.of(Duration.ofDays(400)) : 0;
                List<Object> output = stored.step(changed(
                        sample,
                        gaps,
                        value -> random.nextDouble() < share ? extremes[random.nextInt(extremes.length)] : value));
                assertThat(output.toString()).doesNotContain("NaN", "Infinity");
            }
        }
    }

    @Test
    void theSameSettingsGiveTheSameFingerprint() {
        assertThat(model().fingerprint()).isEqualTo(model().fingerprint());
    }

    /**
     * State that a release stored must open in every later one. The files under {@code frozen/} hold it half way through
     * the trace. Run with {@code -Dfreeze} to write the file of a new state version; never rewrite a released one.
     */
    @Test
    void opensFrozenState() throws IOException {
        Model model = model();
        List<Sample> trace = trace();
        Stored live = new Stored(model);
        trace.subList(0, trace.size() / 2).forEach(live::step);
        if (System.getProperty("freeze") != null) {
            byte[] fields = live.save();
            List<String> lines =
                    new ArrayList<>(List.of(Long.toString(model.fingerprint().bits()), base64(fields)));
            live.store.forEach((id, page) -> lines.add(id + " " + base64(page)));
            Files.createDirectories(frozen(model.stateVersion()).getParent());
            Files.write(frozen(model.stateVersion()), lines);
        }
        List<Sample> rest = trace.subList(trace.size() / 2, trace.size());
        List<Verdict> expected = rest.stream().map(live.detector::observe).toList();
        for (int version = firstStateVersion(); version <= model.stateVersion(); version++) {
            List<String> lines = Files.readAllLines(frozen(version));
            assertThat(Long.parseLong(lines.get(0)))
                    .as("fingerprint")
                    .isEqualTo(model.fingerprint().bits());
            Stored thawed = new Stored(model);
            lines.stream()
                    .skip(2)
                    .map(line -> line.split(" ", 2))
                    .forEach(page -> thawed.store.put(
                            Integer.valueOf(page[0]), Base64.getDecoder().decode(page[1])));
            thawed.restore(version, Base64.getDecoder().decode(lines.get(1)));
            assertThat(rest.stream().map(thawed.detector::observe).toList()).isEqualTo(expected);
        }
    }

    private Path frozen(int version) {
        return Path.of(
                "src/test/resources/frozen",
                getClass().getName().replaceAll(".*\\.|Test", "").replace('$', '-') + ".v" + version + ".txt");
    }

    private static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }

    private Sample changed(Sample sample, long laterMicros, java.util.function.DoubleUnaryOperator change) {
        double[] values = IntStream.range(0, sample.size())
                .mapToDouble(sample::value)
                .map(change)
                .toArray();
        long time = sample.timeMicros() + laterMicros;
        return type().kind().isScalar()
                ? new Sample().set(time, values[0])
                : new Sample().set(time, sample.channels(), values);
    }
}
