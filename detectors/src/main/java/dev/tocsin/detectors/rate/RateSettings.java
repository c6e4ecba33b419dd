package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.settings.Setting;

/** The settings of the four procedures and of their calibrator. */
final class RateSettings {
    static final Setting<Double> MEAN =
            magnitude("mean", "RATE", "The normal rate, in packets/s. Default: learned from the first 100 samples.");

    static final Setting<Double> DISPERSION = magnitude(
            "dispersion", "X", "The variance of a sample divided by its mean. Default: learned with the mean.");

    static final Setting<Double> ATTACK_MEAN = magnitude(
            "attack-mean", "RATE", "The rate under attack, in packets/s. Only a change in its direction is watched.");

    static final Setting<AttackSize> ATTACK_SIZE = Setting.of(
            "attack-size",
            "SIZE",
            "Without attack-mean, the size of the rises and drops to watch for, like 20% or 1sigma. Default: 2sigma.",
            AttackSize::parse);

    static final Setting<Double> HEAD_START = Setting.number(
                    "head-start", "X", "The value at which the statistic starts. Default: 0, and the best for sr-r.")
            .requiring(value -> value >= 0 && value <= 1e30, "must lie between 0 and 1e30");

    /** Below this spread of log Λ, rounding error swamps its drift. */
    private static final double FAINTEST = 1e-6;

    private static final double MOST_GROWTH = 1e12;

    private RateSettings() {}

    private static Setting<Double> magnitude(String name, String label, String description) {
        return Setting.positive(name, label, description)
                .requiring(value -> value >= 1e-15 && value <= 1e18, "must lie between 1e-15 and 1e18");
    }

    /** The ratio for a given mean, attack mean and dispersion. */
    static LikelihoodRatio ratio(double mean, double attackMean, double dispersion) {
        if (attackMean / mean > MOST_GROWTH || mean / attackMean > MOST_GROWTH) {
            throw ATTACK_MEAN.error("must be within a factor of 1e12 of the mean");
        }
        return detectable(LikelihoodRatio.of(mean, attackMean, dispersion), ATTACK_MEAN);
    }

    /** The ratio itself, unless the change is too faint to compute with, which is blamed on {@code size}. */
    static LikelihoodRatio detectable(LikelihoodRatio ratio, Setting<?> size) {
        if (!(ratio.spread() >= FAINTEST)) {
            throw size.error(
                    "must make the attack differ from the mean by at least a millionth of a standard deviation");
        }
        return ratio;
    }
}
