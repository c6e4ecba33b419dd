package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.rate.design.AttackHypothesis;
import dev.tocsin.detectors.rate.design.DesignCache;
import dev.tocsin.detectors.rate.design.DesignTarget;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.ProcedureSettings;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** One of the four procedures with its settings. It turns each series' baseline into the tests that watch it. */
@Internal
public final class ProcedureModel implements Model {
    public static final List<Setting<?>> SETTINGS = List.of(
            Shared.FALSE_ALARM_EVERY,
            Shared.EXPECTED_KEYS,
            Shared.THRESHOLD,
            ProcedureSettings.HEAD_START,
            ProcedureSettings.MEAN,
            ProcedureSettings.DISPERSION,
            ProcedureSettings.ATTACK_MEAN,
            ProcedureSettings.ATTACK_SIZE,
            Shared.INTERVAL);

    private static final int QUIET_SAMPLES = 5;
    private static final Duration NEW_NORMAL_AFTER = Duration.ofHours(24);

    /** A smaller shift, in standard deviations, cannot be told from the error of a learned mean within a budget. */
    private static final double LEAST_LEARNED_SHIFT = 1;

    /** The least mean, in standard deviations, that the model is applied with: it needs one above zero. */
    private static final double LEAST_MEAN = 0.01;

    private final DesignTarget target;
    private final OptionalDouble mean;
    private final OptionalDouble dispersion;
    private final AttackHypothesis threat;
    private final double intervalSeconds;
    private final DesignCache designs;
    private final @Nullable SeriesTests given;

    public ProcedureModel(Procedure procedure, Settings settings) {
        target = DesignTarget.of(procedure, settings);
        mean = DesignTarget.number(settings, ProcedureSettings.MEAN);
        dispersion = DesignTarget.number(settings, ProcedureSettings.DISPERSION);
        threat = AttackHypothesis.of(settings);
        intervalSeconds = Micros.toSeconds(Micros.of(settings.get(Shared.INTERVAL, Duration.ZERO)));
        designs = new DesignCache(procedure, target);
        if (!learnsBaseline()) {
            // Refuses an impossible test now, rather than when a series has learned its period.
            givenRatios();
        }
        given = learnsBaseline() || learnsPeriod() ? null : watch(GaussianBaseline.UNKNOWN);
    }

    private boolean learnsBaseline() {
        return mean.isEmpty() || dispersion.isEmpty();
    }

    private boolean learnsPeriod() {
        return target.needsPeriod() && intervalSeconds == 0;
    }

    boolean learnsMean() {
        return mean.isEmpty();
    }

    int warmUpSamples() {
        return learnsBaseline() ? BaselineWarmUp.SAMPLES : BaselineWarmUp.PERIOD_SAMPLES;
    }

    public int solvedDesigns() {
        return designs.size();
    }

    /** The tests for a series that has learned this much, or null if it must learn more. */
    public @Nullable SeriesTests watchIfReady(GaussianBaseline learned) {
        return given != null || learned.equals(GaussianBaseline.UNKNOWN) ? given : watch(learned);
    }

    private SeriesTests watch(GaussianBaseline learned) {
        double period = learnsPeriod() ? DesignCache.usualPeriod(learned.periodSeconds()) : intervalSeconds;
        if (!learnsBaseline()) {
            List<LikelihoodRatio> ratios = givenRatios();
            double arl = target.arl(period, ratios.size());
            return new SeriesTests(
                    mean.getAsDouble(),
                    givenDeviation(mean.getAsDouble()),
                    ratios.stream().map(ratio -> designs.exact(ratio, arl)).toList());
        }
        double level = mean.orElse(learned.mean());
        // The dispersion is what one packet adds to a sample, so an idle series is allowed that much noise.
        double deviation = dispersion.isPresent()
                ? givenDeviation(Math.max(level, dispersion.getAsDouble()))
                : learned.deviation();
        double leastShift = Double.MIN_NORMAL;
        if (target.threshold().isEmpty()) {
            leastShift = learnsMean() ? LEAST_LEARNED_SHIFT : leastShift;
            double arl = target.arl(period, threat.directions());
            deviation *= EstimationMargin.of(
                    arl, Math.abs(threat.shift(level, deviation)), learnsMean(), dispersion.isEmpty());
        }
        List<LikelihoodRatio> ratios =
                threat.asNearAsPossible(Math.max(level, LEAST_MEAN * deviation), deviation, leastShift, learnsMean());
        double arl = target.arl(period, ratios.size());
        return new SeriesTests(
                level,
                deviation,
                ratios.stream().map(ratio -> designs.near(ratio, arl)).toList());
    }

    private double givenDeviation(double level) {
        return Math.sqrt(dispersion.orElseThrow()) * Math.sqrt(level);
    }

    private List<LikelihoodRatio> givenRatios() {
        return threat.exactly(mean.orElseThrow(), dispersion.orElseThrow());
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new ProcedureDetector(this, pages, seed);
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("rate procedure")
                .and(mean.orElse(0), dispersion.orElse(0), threat.attackMean().orElse(0))
                .and(threat.size().amount(), threat.size().ofMean() ? 1 : 0);
    }

    @Override
    public IncidentRules incidentRules() {
        return new IncidentRules(QUIET_SAMPLES, Duration.ZERO, learnsMean() ? NEW_NORMAL_AFTER : null);
    }
}
