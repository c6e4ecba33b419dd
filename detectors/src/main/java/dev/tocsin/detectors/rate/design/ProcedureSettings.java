package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.settings.Setting;

/** The settings of the four procedures and of their calibrator. */
@Internal
public final class ProcedureSettings {
    public static final Setting<Double> MEAN =
            magnitude("mean", "RATE", "The normal rate, in packets/s. Default: learned from the first 100 samples.");

    public static final Setting<Double> DISPERSION = magnitude(
            "dispersion", "X", "The variance of a sample divided by its mean. Default: learned with the mean.");

    public static final Setting<Double> ATTACK_MEAN = inRange(Setting.number(
                    "attack-mean",
                    "RATE",
                    "The rate under attack, in packets/s. Only a change in its direction is watched.")
            .requiring(rate -> rate > 0, "must be above zero (a test for a low rate finds an outage too)"));

    public static final Setting<AttackSize> ATTACK_SIZE = Setting.of(
            "attack-size",
            "SIZE",
            "Without attack-mean, the size of the rises and drops to watch for, like 20% or 1sigma. Default: 2sigma.",
            AttackSize::parse);

    public static final Setting<Double> HEAD_START = Setting.number(
                    "head-start", "X", "The value at which the statistic starts. Default: 0, and the best for sr-r.")
            .requiring(value -> value >= 0 && value <= 1e30, "must lie between 0 and 1e30");

    public static final Setting<Boolean> COMPARE =
            Setting.flag("compare", "Add a table of CUSUM, SR, SRP and SR-r at the same rate of false alarms.");

    private ProcedureSettings() {}

    /** The setting as calibrate's help describes it: there, nothing is learned. */
    public static Setting<?> forCalibration(Setting<?> setting) {
        if (setting.equals(MEAN)) {
            return magnitude(MEAN.name(), MEAN.label(), "The normal rate, in packets/s.");
        }
        return setting.equals(DISPERSION)
                ? magnitude(DISPERSION.name(), DISPERSION.label(), "The variance of a sample divided by its mean.")
                : setting;
    }

    private static Setting<Double> magnitude(String name, String label, String description) {
        return inRange(Setting.positive(name, label, description));
    }

    private static Setting<Double> inRange(Setting<Double> setting) {
        return setting.requiring(value -> value >= 1e-15 && value <= 1e18, "must lie between 1e-15 and 1e18");
    }
}
