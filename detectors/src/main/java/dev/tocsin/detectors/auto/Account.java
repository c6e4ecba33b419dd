package dev.tocsin.detectors.auto;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.baseline.Cadence;
import java.util.List;

/** Gives the account of the latest verdict, in packets a second. It is refilled for each sample, and is no state. */
final class Account {
    /** Traffic has stopped when this share is left: a dead link still carries keep-alives. */
    private static final double STOPPED = 0.01;

    private static final int FLAT = Statistic.FLAT.watch(1);

    private final Cadence cadence;
    private final Noise noise;
    private final Profile profile;
    private final Bank bank;
    private final Stretch stretch;

    private long timeMicros;
    private double rate;
    private int repeats;
    private double usual;
    private double recent;
    private int watch;
    private boolean alarm;
    private double statistic;
    private double threshold;

    Account(Cadence cadence, Noise noise, Profile profile, Bank bank, Stretch stretch) {
        this.cadence = cadence;
        this.noise = noise;
        this.profile = profile;
        this.bank = bank;
        this.stretch = stretch;
    }

    /** Takes the sample, and the roots of the two levels that it is compared with. */
    void noteSample(long timeMicros, double rate, int repeats, double usual, double recent) {
        this.timeMicros = timeMicros;
        this.rate = rate;
        this.repeats = repeats;
        this.usual = usual;
        this.recent = recent;
    }

    /** Takes the watch that decides the verdict, as it stands now. */
    void noteWatch(int watch) {
        this.watch = watch;
        alarm = bank.isAlarmed(watch);
        statistic = bank.value(watch);
        threshold = bank.limit(watch);
    }

    boolean isAlarm() {
        return alarm;
    }

    /** Whether the latest sample tells the story by itself. */
    boolean isSudden() {
        return Statistic.of(watch) == Statistic.RECORD || isSpike();
    }

    private boolean isSpike() {
        return watch != FLAT && bank.isAlarmed(Statistic.SPIKE.watch(Statistic.direction(watch)));
    }

    boolean isStop() {
        return alarm && Statistic.direction(watch) < 0 && isSudden() && rate <= STOPPED * rateAt(expectedRoot());
    }

    /** Whether the stretch covers the change that the watch has found. */
    private boolean isInStretch() {
        return bank.leaning() == Statistic.direction(watch)
                && (isSudden() || 4 * stretch.count() >= Statistic.of(watch).window);
    }

    /** How long ago the change seems to have begun. */
    double spanSeconds() {
        if (watch != FLAT && isInStretch()) {
            return Micros.toSeconds(timeMicros - stretch.startMicros());
        }
        return cadence.seconds() * (watch == FLAT ? repeats : Statistic.of(watch).window - 1);
    }

    private double expectedRoot() {
        boolean byRecent = Statistic.of(watch).isAgainstRecentLevel() || watch == FLAT || !alarm || isSpike();
        return Math.max(0, profile.band().isRoutine() ? (alarm ? usual : profile.usual()) : byRecent ? recent : usual);
    }

    /** The mean of squares is the square of the mean plus the variance. */
    double rateAt(double root) {
        return root * root + Math.pow(Math.min(noise.measured(), root), 2);
    }

    /** The rate that raised the alarm: the sample's own, or the mean since the change began. */
    private double observedRate() {
        if (!alarm || watch == FLAT || isSudden()) {
            return rate;
        }
        int direction = Statistic.direction(watch);
        double mean = Math.max(0, rateAt(usual) + stretch.meanExcess());
        if (isInStretch() && direction * (mean - rateAt(expectedRoot())) > 0) {
            return mean;
        }
        double size = Statistic.of(watch) == Statistic.SHIFT ? noise.value() : statistic;
        return rateAt(Math.max(0, expectedRoot() + direction * size * profile.noisiness()));
    }

    Evidence evidence() {
        Statistic nearest = Statistic.of(watch);
        double scale = nearest == Statistic.SHIFT || nearest == Statistic.FLAT ? 1 : noise.value();
        Band band = profile.band();
        double bottom = band.isRoutine() ? band.nearest(0, recent) : recent;
        double top = band.isRoutine() ? band.nearest(Double.MAX_VALUE, recent) : recent;
        return new Evidence(
                statistic / scale,
                threshold / scale,
                observedRate(),
                rateAt(expectedRoot()),
                Math.pow(Math.max(0, bottom - profile.noisiness() * bank.limit(Statistic.SPIKE.watch(-1))), 2),
                Math.pow(top + profile.noisiness() * bank.limit(Statistic.SPIKE.watch(1)), 2));
    }

    /** By standard deviations; but on a very steady series a change of a few per cent is many, and still no emergency. */
    Severity severity() {
        if (watch == FLAT) {
            return Severity.MEDIUM;
        } else if (isStop()) {
            return Severity.CRITICAL;
        }
        double observed = observedRate();
        double expected = rateAt(expectedRoot());
        double factor = Math.max(observed, expected) / Math.min(observed, expected);
        Severity most = factor >= 2 ? Severity.CRITICAL : factor >= 1.1 ? Severity.HIGH : Severity.MEDIUM;
        Severity measured = Severity.ofSigmas((Math.sqrt(observed) - Math.sqrt(expected)) / noise.value());
        return measured.compareTo(most) < 0 ? measured : most;
    }

    Finding finding(long onsetMicros) {
        long onset = Math.min(timeMicros, onsetMicros);
        if (watch == FLAT) {
            return new Finding("flat-line", onset, List.of(), Wording.flat(rate, repeats + 1L, spanSeconds()));
        }
        double expected = rateAt(expectedRoot());
        boolean forTheTime = profile.isKnown() && profile.isCyclic();
        return new Finding(
                Statistic.direction(watch) > 0 ? "rise" : "drop",
                onset,
                List.of(),
                isSudden()
                        ? Wording.sudden(rate, expected, forTheTime)
                        : Wording.lasting(observedRate(), expected, spanSeconds() + cadence.seconds(), forTheTime));
    }
}
