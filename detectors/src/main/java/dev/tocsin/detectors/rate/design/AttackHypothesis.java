package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.List;
import java.util.OptionalDouble;

/**
 * The change to watch for: to one rate, or of one size in both directions.
 *
 * @param attackMean in packets/s; if it is empty, {@code size} applies
 */
@Internal
public record AttackHypothesis(OptionalDouble attackMean, AttackSize size) {
    /** Unless the mean is this many standard deviations above zero, runs of zeros are normal and drops go unwatched. */
    private static final double ROOM_TO_DROP = 1.25;

    /** The largest share of the mean that a drop is designed for: the model has no noise left at a rate of zero. */
    public static final double DEEPEST_DROP = 0.75;

    /** Below this spread of log Λ, rounding error swamps its drift. */
    private static final double FAINTEST = 1e-5;

    /** Beyond this ratio of the means, or this shift in standard deviations, rounding error swamps the noise. */
    private static final double LARGEST = 1e9;

    public static AttackHypothesis of(Settings settings) {
        OptionalDouble attackMean = DesignTarget.number(settings, ProcedureSettings.ATTACK_MEAN);
        if (attackMean.isPresent() && settings.has(ProcedureSettings.ATTACK_SIZE)) {
            throw ProcedureSettings.ATTACK_SIZE.error("replaces attack-mean; give only one of them");
        }
        if (attackMean.isPresent() && attackMean.equals(DesignTarget.number(settings, ProcedureSettings.MEAN))) {
            throw ProcedureSettings.ATTACK_MEAN.error("must differ from the mean");
        }
        return new AttackHypothesis(attackMean, settings.get(ProcedureSettings.ATTACK_SIZE, AttackSize.DEFAULT));
    }

    /** The most tests that a series needs. */
    public int directions() {
        return attackMean.isPresent() ? 1 : 2;
    }

    /** The change in standard deviations. */
    public double shift(double mean, double deviation) {
        return attackMean.isPresent() ? (attackMean.getAsDouble() - mean) / deviation : size.shift(mean, deviation);
    }

    /** The tests for a baseline that the user gave, the rise first. A change that cannot be computed with is refused. */
    public List<LikelihoodRatio> exactly(double mean, double dispersion) {
        double deviation = Math.sqrt(dispersion) * Math.sqrt(mean);
        double shift = shift(mean, deviation);
        List<LikelihoodRatio> ratios = attackMean.isPresent()
                ? List.of(new LikelihoodRatio(shift, deviation / mean))
                : bothWays(shift, deviation / mean);
        Setting<?> blamed = attackMean.isPresent() ? ProcedureSettings.ATTACK_MEAN : ProcedureSettings.ATTACK_SIZE;
        for (LikelihoodRatio ratio : ratios) {
            if (ratio.growth() > LARGEST || ratio.growth() < 1 / LARGEST || Math.abs(ratio.shift()) > LARGEST) {
                throw blamed.error("must keep the attack within a factor of 1e9 of the mean, and within 1e9 standard"
                        + " deviations; a test for a smaller change finds a larger one too");
            }
            if (ratio.spread() < FAINTEST) {
                throw blamed.error("must make the attack differ from the mean by at least 1e-5 standard deviations");
            }
        }
        return ratios;
    }

    /**
     * The tests for a baseline that a series has shown, which cannot be refused whatever it is.
     *
     * @param leastShift the smallest change worth testing for, in standard deviations
     */
    public List<LikelihoodRatio> asNearAsPossible(
            double mean, double deviation, double leastShift, boolean meanLearned) {
        double variation = deviation / mean;
        double shift = shift(mean, deviation);
        double magnitude = Math.min(LARGEST, Math.max(leastShift, Math.abs(shift)));
        if (attackMean.isEmpty()) {
            return bothWays(magnitude, variation);
        }
        // A series that idles at or below the attack's rate cannot drop to it, so it is watched for a rise.
        boolean drop = shift < 0 && (!meanLearned || variation * ROOM_TO_DROP <= 1);
        double deepest = Math.min(Math.max(-shift, DEEPEST_DROP / variation), (1 - 1 / LARGEST) / variation);
        return List.of(new LikelihoodRatio(drop ? -Math.min(magnitude, deepest) : magnitude, variation));
    }

    private static List<LikelihoodRatio> bothWays(double magnitude, double variation) {
        LikelihoodRatio rise = new LikelihoodRatio(magnitude, variation);
        return variation * ROOM_TO_DROP > 1
                ? List.of(rise)
                : List.of(rise, new LikelihoodRatio(-Math.min(magnitude, DEEPEST_DROP / variation), variation));
    }
}
