package dev.tocsin.detectors.grid.meter;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.calibration.CusumChain;
import dev.tocsin.detectors.grid.detector.GridModel;
import dev.tocsin.detectors.grid.detector.ResidualAverages;
import dev.tocsin.detectors.grid.detector.SequentialTest;
import dev.tocsin.detectors.grid.detector.TestStep;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Fields;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Erf;

/**
 * A two-sided CUSUM on each meter's normalised residual. The budget is shared among both sides of all meters that can
 * be told apart; meters that are merely correlated make it err on the safe side.
 */
@Internal
public final class MeterCusum implements SequentialTest {
    static final double DEFAULT_SHIFT = 1;
    /**
     * A mean and a deviation learned from n samples are off by about 1/√n, which lowers the threshold of the worst
     * meters by a share of about 3h/n. Their variance is raised by as much, for h = 20.
     */
    private static final double LEARNING_COST = 60;

    private final DoubleUnaryOperator thresholds;
    private final ResidualAverages recent;
    private final MeterCusumBank bank;
    private double eachSide;
    private double threshold;

    private MeterCusum(DoubleUnaryOperator thresholds, ResidualAverages recent, MeterCusumBank bank) {
        this.thresholds = thresholds;
        this.recent = recent;
        this.bank = bank;
    }

    public static Model model(Settings settings, ResidualSource source) {
        double shift = settings.get(GridSettings.METER_SHIFT, DEFAULT_SHIFT);
        double[] shifts = {shift};
        Optional<Double> fixed = settings.find(Shared.THRESHOLD);
        Map<Double, Double> known = new ConcurrentHashMap<>();
        DoubleUnaryOperator thresholds =
                eachSide -> known.computeIfAbsent(eachSide, each -> fixed.orElseGet(() -> threshold(shift, each)));
        return GridModel.of(
                source,
                (pages, recent) ->
                        new MeterCusum(thresholds, recent, new MeterCusumBank(pages, source.capacity(), shifts, false)),
                settings,
                Fingerprint.of("meter-cusum").and(shift));
    }

    /** The number of one-sided CUSUMs that share the budget. */
    static double sides(ResidualSpace space) {
        return 2.0 * space.distinctMeters();
    }

    /** The factor by which normalised residuals are divided, for what a finite history leaves uncertain. */
    static double caution(ResidualSpace space) {
        ResidualCovariance.History history = space.history();
        return history == null ? 1 : Math.sqrt(1 + LEARNING_COST / history.samples());
    }

    static DoubleUnaryOperator increments(double shift, double mean) {
        return x -> Erf.erfc((x / shift + shift / 2 - mean) / Math.sqrt(2)) / 2;
    }

    public static double threshold(double shift, double eachSide) {
        return CusumChain.threshold(increments(shift, 0), shift, eachSide);
    }

    @Override
    public boolean judge(ResidualSpace space, Residuals residuals, TestStep step) {
        if (eachSide != sides(space) * step.falseAlarmEvery) {
            eachSide = sides(space) * step.falseAlarmEvery;
            threshold = thresholds.applyAsDouble(eachSide);
        }
        double caution = caution(space);
        if (caution > 1) {
            for (int meter : space.meters()) {
                residuals.rescale(meter, caution);
            }
        }
        recent.add(space, residuals, step);
        bank.add(space, residuals, step, threshold, 0);
        bank.blame(step);
        return true;
    }

    @Override
    public void transfer(Fields fields) {}
}
