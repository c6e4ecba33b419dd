package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.util.OptionalDouble;

/**
 * What fixes a procedure's threshold and start: the user's numbers, or a budget to meet.
 *
 * @param threshold A, or empty to find it from the budget
 * @param headStart the statistic's first value, or empty for the procedure's own
 */
@Internal
public record DesignTarget(Budget budget, OptionalDouble threshold, OptionalDouble headStart) {
    /** The range of ARLs, in samples, that thresholds are found for. */
    public static final double LEAST_ARL = 2;

    public static final double MOST_ARL = 1e30;

    public static DesignTarget of(Procedure procedure, Settings settings) {
        Budget budget = Shared.budget(settings);
        OptionalDouble threshold = number(settings, Shared.THRESHOLD);
        OptionalDouble headStart = number(settings, ProcedureSettings.HEAD_START);
        if (threshold.orElse(0) > 1e30) {
            throw Shared.THRESHOLD.error("must be at most 1e30");
        }
        if (headStart.isPresent() && procedure == Procedure.SRP) {
            throw ProcedureSettings.HEAD_START.error("does not apply to srp, which draws its own; use sr-r");
        }
        if (headStart.orElse(0) >= threshold.orElse(Double.POSITIVE_INFINITY)) {
            throw ProcedureSettings.HEAD_START.error("must be below the threshold");
        }
        return new DesignTarget(budget, threshold, headStart);
    }

    public static OptionalDouble number(Settings settings, Setting<Double> setting) {
        return settings.find(setting).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    }

    /** Whether the threshold depends on the time between samples. */
    public boolean needsPeriod() {
        return threshold.isEmpty() && budget instanceof Budget.Time;
    }

    /** The ARL to aim at for each of so many tests that share the budget; 0 if the threshold is given. */
    public double arl(double periodSeconds, int shares) {
        return threshold.isPresent()
                ? 0
                : Math.min(MOST_ARL, budget.split(shares).samples(periodSeconds));
    }
}
