package dev.tocsin.detectors;

/** How urgent an incident is, in rising order. */
public enum Severity {
    LOW,
    MEDIUM,
    HIGH,
    CRITICAL;

    /** The usual scale: the size of the change in standard deviations of one sample, with steps at 3, 10 and 30. */
    public static Severity ofSigmas(double sigmas) {
        double size = Math.abs(sigmas);
        return size >= 30 ? CRITICAL : size >= 10 ? HIGH : size >= 3 ? MEDIUM : LOW;
    }
}
