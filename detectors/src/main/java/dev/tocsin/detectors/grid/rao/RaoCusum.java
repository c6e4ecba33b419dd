package dev.tocsin.detectors.grid.rao;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.GridSettings;
import dev.tocsin.detectors.grid.calibration.CalibrationSetup;
import dev.tocsin.detectors.grid.calibration.ChiSquare;
import dev.tocsin.detectors.grid.calibration.CusumChain;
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
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The CUSUM of the Rao statistic, S = max(0, S + Q − k), after Huang et al., "Real-time detection of false data
 * injection in smart grid networks". Q is the weighted sum of squared residuals. The paper's recursion (19) has no
 * drift k and so only ever rises. A degree of freedom that a sample lacks counts at its mean, 1.
 */
@Internal
public final class RaoCusum implements SequentialTest {
    /** A drift must be this many standard deviations above the mean of Q. */
    private static final double LEAST_MARGIN = 0.05;

    private record Design(int degrees, double falseAlarmEvery) {}

    private final Optional<Double> givenDrift;
    private final ToDoubleFunction<Design> thresholds;
    private final ResidualAverages recent;
    private Design design = new Design(0, 0);
    private double threshold;
    private double sum;
    private int run;

    private RaoCusum(Optional<Double> givenDrift, ToDoubleFunction<Design> thresholds, ResidualAverages recent) {
        this.givenDrift = givenDrift;
        this.thresholds = thresholds;
        this.recent = recent;
    }

    public static Model model(Settings settings, ResidualSource source) {
        Optional<Double> drift = settings.find(GridSettings.DRIFT);
        if (drift.isPresent() && !settings.has(Shared.MODEL) && !settings.has(CalibrationSetup.RESIDUALS)) {
            throw GridSettings.DRIFT.error("needs a model, because it must suit the number of independent residuals");
        }
        Optional<Double> fixed = settings.find(Shared.THRESHOLD);
        Map<Design, Double> known = new ConcurrentHashMap<>();
        Function<Design, Double> solve = design -> fixed.orElseGet(
                () -> threshold(design.degrees(), drift(drift, design.degrees()), design.falseAlarmEvery()));
        return GridModel.of(
                        source,
                        (pages, recent) -> new RaoCusum(drift, design -> known.computeIfAbsent(design, solve), recent),
                        settings,
                        Fingerprint.of("rao-cusum").and(drift.orElse(0.0)))
                .refusing(channels -> drift.flatMap(given -> objection(given, source.degrees(channels)))
                        .map(problem -> "the drift " + problem));
    }

    /** The given drift, or else half a standard deviation above the mean of Q. */
    public static double drift(Optional<Double> given, int degrees) {
        return given.isPresent() ? given.get() : degrees + Math.sqrt(2.0 * degrees) / 2;
    }

    static Optional<String> objection(double drift, int degrees) {
        double least = degrees + LEAST_MARGIN * Math.sqrt(2.0 * degrees);
        return drift >= least
                ? Optional.empty()
                : Optional.of("must be at least " + Text.number(least) + " for these meters, because clean samples add "
                        + Text.number(degrees) + " on average");
    }

    public static DoubleUnaryOperator increments(int degrees, double drift, double noncentrality) {
        return x -> ChiSquare.tail(degrees, noncentrality, x + drift);
    }

    public static double threshold(int degrees, double drift, double falseAlarmEvery) {
        return CusumChain.threshold(increments(degrees, drift, 0), Math.sqrt(2.0 * degrees), falseAlarmEvery);
    }

    @Override
    public boolean judge(ResidualSpace space, Residuals residuals, TestStep step) {
        int degrees = space.degrees();
        if (degrees != design.degrees() || step.falseAlarmEvery != design.falseAlarmEvery()) {
            design = new Design(degrees, step.falseAlarmEvery);
            threshold = thresholds.applyAsDouble(design);
        }
        recent.add(space, residuals, step);
        double drift = drift(givenDrift, degrees);
        double before = step.restarting ? 0 : sum;
        sum = Math.max(0, before + residuals.sumOfSquares + (degrees - residuals.degrees) - drift);
        run = before > 0 ? run + 1 : 1;
        double deviation = Math.sqrt(2.0 * degrees);
        if (sum - before >= threshold) {
            // This sample is an alarm on its own, whatever had gathered before it.
            step.offer(sum, threshold, 1, (sum - before + drift - degrees) / deviation);
        } else {
            step.offer(sum, threshold, run, (sum / run + drift - degrees) / deviation);
        }
        return true;
    }

    @Override
    public void transfer(Fields fields) {
        sum = fields.of(sum);
        run = fields.of(run);
    }
}
