package dev.tocsin.detectors.grid.glrt;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.detector.GridModel;
import dev.tocsin.detectors.grid.detector.ResidualAverages;
import dev.tocsin.detectors.grid.detector.SequentialTest;
import dev.tocsin.detectors.grid.detector.TestStep;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The GLRT for added noise of unknown covariance, on small groups of independent residuals that share the budget. It
 * needs no noise level, because each group is held against its own past.
 *
 * <p>With no attack, the sum of all samples is independent of the statistic's path. So after an alarm a group carries on
 * from that sum, and false alarms keep their rate. Only when the alarm's change point goes on to {@value #CONFIRMED}
 * times the threshold are the samples after it thrown out, so that an attack never becomes the baseline.
 */
@Internal
public final class Glrt implements SequentialTest {
    static final int DEFAULT_GROUP_SIZE = 3;
    public static final int DEFAULT_CANDIDATES = 16;
    private static final double CONFIRMED = 2;
    private static final double REFUTED = 0.5;
    /** A group sits out a sample whose gaps leave one of its meters less than this share of its redundancy. */
    private static final double LEAST_SHARE = 0.9;

    private record Aim(int size, double alpha) {}

    private final int groupSize;
    private final Function<Integer, GlrtDesign> designs;
    private final Function<Aim, GlrtThresholds> tables;
    private final ResidualAverages recent;
    private final PagedDoubles state;

    private Aim aim = new Aim(0, 0);
    private GlrtThresholds thresholds = GlrtThresholds.fixed(1);
    private @Nullable CovarianceScan scan;
    private double[] group = new double[0];
    private int generation = -1;

    private Glrt(
            int groupSize,
            Function<Integer, GlrtDesign> designs,
            Function<Aim, GlrtThresholds> tables,
            ResidualAverages recent,
            PagedDoubles state) {
        this.groupSize = groupSize;
        this.designs = designs;
        this.tables = tables;
        this.recent = recent;
        this.state = state;
    }

    public static Model model(Settings settings, ResidualSource source, Resources resources) {
        int size = settings.get(GridSettings.GROUP_SIZE, DEFAULT_GROUP_SIZE);
        Map<Integer, GlrtDesign> designed = new ConcurrentHashMap<>();
        Function<Integer, GlrtDesign> designs = each -> designed.computeIfAbsent(each, key -> design(settings, key));
        Resources remembering = new MemoizingResources(resources);
        Map<Aim, GlrtThresholds> known = new ConcurrentHashMap<>();
        Function<Aim, GlrtThresholds> tables = aim -> known.computeIfAbsent(
                aim, key -> thresholds(settings, designs.apply(key.size()), key.alpha(), remembering));
        if (!(Shared.budget(settings) instanceof Budget.Samples budget)
                || budget.count() * GlrtThresholds.RAREST_SIMULATED >= 1) {
            // All rare budgets share one simulation. Run here, it holds up the start rather than a stream.
            thresholds(settings, designs.apply(size), GlrtThresholds.RAREST_SIMULATED, remembering);
        }
        int length = Math.multiplyExact(groups(source.capacity(), size), CovarianceScan.length(designs.apply(size)));
        return GridModel.of(
                source,
                (pages, recent) -> new Glrt(size, designs, tables, recent, pages.doubles(length)),
                settings,
                Fingerprint.of("glrt").and(size, designs.apply(size).candidates.dense()));
    }

    static GlrtDesign design(Settings settings, int size) {
        return new GlrtDesign(
                size,
                settings.get(GridSettings.STRATEGY, GlrtDesign.Strategy.EARLY),
                new ChangePointCandidates(settings.get(GridSettings.CANDIDATES, DEFAULT_CANDIDATES)));
    }

    static GlrtThresholds thresholds(Settings settings, GlrtDesign design, double alpha, Resources resources) {
        return settings.find(Shared.THRESHOLD)
                .map(GlrtThresholds::fixed)
                .orElseGet(() -> GlrtThresholds.of(
                        design,
                        settings.get(GridSettings.THRESHOLDS, GlrtThresholds.Sequence.VARYING),
                        alpha,
                        settings.get(GridSettings.THRESHOLD_RUNS, GlrtThresholds.DEFAULT_RUNS),
                        resources));
    }

    /** All groups have one size, so the last may overlap the one before it. */
    static int groups(int residuals, int size) {
        return (residuals + size - 1) / size;
    }

    @Override
    public boolean judge(ResidualSpace space, Residuals residuals, TestStep step) {
        int size = Math.min(groupSize, space.degrees());
        int groups = groups(space.degrees(), size);
        if (scan == null || group.length != size) {
            scan = new CovarianceScan(designs.apply(size), state);
            group = new double[size];
        }
        CovarianceScan current = scan;
        double variance = 0;
        int judged = 0;
        for (int number = 0; number < groups; number++) {
            current.select(number);
            if (generation != step.generation) {
                current.clear();
            }
            double before = current.variance();
            if (gather(space, residuals, Math.min(number * size, space.degrees() - size))) {
                current.add(group);
                if (current.hasLearned()) {
                    test(current, threshold(size, 1 / (step.falseAlarmEvery * groups), current.count()), step);
                    variance += before;
                    judged++;
                }
            }
        }
        generation = step.generation;
        if (judged == 0) {
            return false;
        }
        double deviation = Math.sqrt(variance / judged);
        for (int meter : space.meters()) {
            residuals.rescale(meter, deviation);
        }
        recent.add(space, residuals, step);
        return true;
    }

    private double threshold(int size, double alpha, double count) {
        if (aim.size() != size || aim.alpha() != alpha) {
            aim = new Aim(size, alpha);
            thresholds = tables.apply(aim);
        }
        return thresholds.at(count);
    }

    private boolean gather(ResidualSpace space, Residuals residuals, int first) {
        for (int i = 0; i < group.length; i++) {
            int meter = space.spareMeters()[first + i];
            if (residuals.weights[meter] < LEAST_SHARE * space.redundancy(meter)) {
                return false;
            }
            group[i] = residuals.normalised[meter];
        }
        return true;
    }

    private static void test(CovarianceScan scan, double threshold, TestStep step) {
        double statistic = scan.statistic();
        double pinned = scan.pinnedStatistic(CONFIRMED * threshold);
        if (pinned >= CONFIRMED * threshold) {
            statistic = pinned;
        } else if (pinned < REFUTED * threshold) {
            scan.unpin();
        }
        step.offer(statistic, threshold, scan.run(), scan.deviationRatio());
        if (statistic >= CONFIRMED * threshold) {
            scan.rewind();
        } else if (statistic >= threshold) {
            scan.pin();
        }
    }

    @Override
    public void transfer(Fields fields) {
        generation = fields.of(generation);
    }
}
