package dev.tocsin.detectors.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.glrt.ChangePointCandidates;
import dev.tocsin.detectors.grid.glrt.Glrt;
import dev.tocsin.detectors.grid.glrt.GlrtCalibrator;
import dev.tocsin.detectors.grid.glrt.GlrtDesign;
import dev.tocsin.detectors.grid.glrt.GlrtRun;
import dev.tocsin.detectors.grid.glrt.GlrtThresholds;
import dev.tocsin.detectors.grid.glrt.MemoizingResources;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class GlrtTest {
    private static final Resources CACHE = new MemoizingResources(Resources.NONE);

    private static GlrtDesign design(int size, GlrtDesign.Strategy strategy) {
        return new GlrtDesign(size, strategy, new ChangePointCandidates(Glrt.DEFAULT_CANDIDATES));
    }

    /** The paper's own formula gives 62.9 here, and simulation 3.349. */
    @Test
    void correctsTheMeanOfTheStatistic() {
        assertThat(design(2, GlrtDesign.Strategy.EARLY).mean(10, 11)).isCloseTo(3.346, within(0.001));
    }

    /** The delays are from a separate implementation that tries every change point. */
    @Test
    void hasTheReferenceRunLengthAndDelays() {
        Calibration answer =
                new GlrtCalibrator().calibrate(Settings.of("residuals", "2", "false-alarm-every", "200"), CACHE);
        assertThat(answer.figure("simulatedArl")).isCloseTo(200, withinPercentage(10));
        double[] reference = {59.6, 20.0, 10.7, 32.8, 12.7, 7.6};
        for (int i = 0; i < reference.length; i++) {
            assertThat(answer.tables().get(1).rows().get(i).figures().get(0).value())
                    .isCloseTo(reference[i], withinPercentage(15));
        }
    }

    @Test
    void thresholdsExtendedToARareBudgetKeepIt() {
        GlrtDesign design = design(1, GlrtDesign.Strategy.EARLY);
        GlrtThresholds thresholds = GlrtThresholds.of(design, GlrtThresholds.Sequence.VARYING, 1e-4, 4000, CACHE);
        GlrtRun run = new GlrtRun(design, 7);
        run.start();
        int alarms = 0;
        for (int n = 0; n < 400_000; n++) {
            if (run.next(1) >= thresholds.at(run.count())) {
                alarms++;
                run.start();
            }
        }
        assertThat(alarms).isBetween(15, 52);
    }

    @Test
    void onlyTheBilateralTestFindsAFall() {
        Map<GlrtDesign.Strategy, Double> statistics = new EnumMap<>(GlrtDesign.Strategy.class);
        for (GlrtDesign.Strategy strategy : GlrtDesign.Strategy.values()) {
            GlrtRun run = new GlrtRun(design(2, strategy), 1);
            run.start();
            IntStream.range(0, 100).forEach(n -> statistics.put(strategy, run.next(n < 70 ? 1 : 0.1)));
        }
        assertThat(statistics.get(GlrtDesign.Strategy.BILATERAL)).isGreaterThan(200);
        assertThat(statistics.get(GlrtDesign.Strategy.EARLY)).isLessThan(20);
        assertThat(statistics.get(GlrtDesign.Strategy.LATE)).isZero();
    }

    @Test
    void cachedThresholdsAreNotSimulatedAgain() {
        GlrtDesign design = design(1, GlrtDesign.Strategy.LATE);
        List<String> keys = new ArrayList<>();
        Resources stocked = new Resources() {
            @Override
            public Plant load(Kind kind, String location) {
                return Resources.NONE.load(kind, location);
            }

            @Override
            public double[] cached(String key, Supplier<double[]> computation) {
                keys.add(key);
                return new double[] {30, 17};
            }
        };
        assertThat(GlrtThresholds.of(design, GlrtThresholds.Sequence.VARYING, 0.01, 2000, stocked)
                        .at(1e9))
                .isEqualTo(17);
        GlrtThresholds.of(design, GlrtThresholds.Sequence.CONSTANT, 0.01, 2000, stocked);
        GlrtThresholds.of(design, GlrtThresholds.Sequence.VARYING, 1e-6, 2000, stocked);
        GlrtThresholds.of(design, GlrtThresholds.Sequence.VARYING, 1e-9, 2000, stocked);
        assertThat(Set.copyOf(keys)).as("rare budgets share one simulation").hasSize(3);
    }

    @Test
    void groupsShareTheBudgetAndNeedNoNoiseLevel() {
        Mesh mesh = new Mesh(3);
        Model model = Mesh.type("glrt")
                .factory()
                .build(
                        Settings.of("model", "mesh", "false-alarm-every", "200", "threshold-runs", "3000"),
                        (kind, location) -> mesh.model);
        assertThat(Mesh.alarms(model, mesh.readings(16_000, 1, (n, meter, random) -> 25 * random.nextGaussian())))
                .isBetween(40L, 100L);
    }

    @Test
    void aLongAttackNeverBecomesTheBaseline() {
        Mesh mesh = new Mesh(2);
        List<Sample> samples = mesh.readings(2000, 1, (n, meter, random) -> random.nextGaussian() * (n < 200 ? 1 : 3));
        Detector detector = mesh.build("glrt", "threshold", "70").newDetector(new Pages(), 1);
        List<Verdict> verdicts = samples.stream().map(detector::observe).toList();
        assertThat(verdicts.subList(0, 200)).doesNotContain(Verdict.ALARM);
        assertThat(verdicts.subList(215, 2000)).doesNotContain(Verdict.NORMAL);
    }

    @Test
    void candidatesAreDenseLatelyAndThinOut() {
        ChangePointCandidates candidates = new ChangePointCandidates(16);
        long[] slots = new long[candidates.slots()];
        LongStream.rangeClosed(1, 100_000).forEach(point -> slots[candidates.slotOf(point)] = point);
        assertThat(slots).contains(LongStream.rangeClosed(99_985, 100_000).toArray());
        assertThat(100_000 - Arrays.stream(slots).min().orElseThrow()).isBetween(448L, 512L);
    }
}
