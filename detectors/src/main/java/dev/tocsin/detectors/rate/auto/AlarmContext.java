package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.baseline.Cadence;
import java.util.List;

/** Gives the account of the latest verdict, in packets a second. It is refilled for each sample, and is no state. */
final class AlarmContext {
    /** Traffic has stopped when this share is left: a dead link still carries keep-alives. */
    private static final double STOPPED = 0.01;

    private static final int FLAT = RateStatistic.FLAT.watch(1);

    private final Cadence cadence;
    private final NoiseEstimator noise;
    private final SeasonalProfile profile;
    private final StatisticBank bank;
    private final ShiftRun stretch;

    private long timeMicros;
    private double rate;
    private int repeats;
    private double usual;
    private double recent;
    private int watch;
    private boolean alarm;
    private double statistic;
    private double threshold;

    AlarmContext(Cadence cadence, NoiseEstimator noise, SeasonalProfile profile, StatisticBank bank, ShiftRun stretch) {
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
        return RateStatistic.of(watch) == RateStatistic.RECORD || isSpike();
    }

    private boolean isSpike() {
        return watch != FLAT && bank.isAlarmed(RateStatistic.SPIKE.watch(RateStatistic.direction(watch)));
    }

    boolean isStop() {
        return alarm && RateStatistic.direction(watch) < 0 && isSudden() && rate <= STOPPED * rateAt(expectedRoot());
    }

    /** Whether the stretch covers the change that the watch has found. */
    private boolean isInStretch() {
        return bank.leaning() == RateStatistic.direction(watch)
                && (isSudden() || 4 * stretch.count() >= RateStatistic.of(watch).window);
    }

    /** How long ago the change seems to have begun. */
    double spanSeconds() {
        if (watch != FLAT && isInStretch()) {
            return Micros.toSeconds(timeMicros - stretch.startMicros());
        }
        return cadence.seconds() * (watch == FLAT ? repeats : RateStatistic.of(watch).window - 1);
    }

    private double expectedRoot() {
        boolean byRecent = RateStatistic.of(watch).isAgainstRecentLevel() || watch == FLAT || !alarm || isSpike();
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
        int direction = RateStatistic.direction(watch);
        double mean = Math.max(0, rateAt(usual) + stretch.meanExcess());
        if (isInStretch() && direction * (mean - rateAt(expectedRoot())) > 0) {
            return mean;
        }
        double size = RateStatistic.of(watch) == RateStatistic.SHIFT ? noise.value() : statistic;
        return rateAt(Math.max(0, expectedRoot() + direction * size * profile.noisiness()));
    }

    Evidence evidence() {
        RateStatistic nearest = RateStatistic.of(watch);
        double scale = nearest == RateStatistic.SHIFT || nearest == RateStatistic.FLAT ? 1 : noise.value();
        UsualRange band = profile.band();
        double bottom = band.isRoutine() ? band.nearest(0, recent) : recent;
        double top = band.isRoutine() ? band.nearest(Double.MAX_VALUE, recent) : recent;
        return new Evidence(
                statistic / scale,
                threshold / scale,
                observedRate(),
                rateAt(expectedRoot()),
                Math.pow(Math.max(0, bottom - profile.noisiness() * bank.limit(RateStatistic.SPIKE.watch(-1))), 2),
                Math.pow(top + profile.noisiness() * bank.limit(RateStatistic.SPIKE.watch(1)), 2));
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
            return new Finding("flat-line", onset, List.of(), RateMessages.flat(rate, repeats + 1L, spanSeconds()));
        }
        double expected = rateAt(expectedRoot());
        boolean forTheTime = profile.isKnown() && profile.isCyclic();
        return new Finding(
                RateStatistic.direction(watch) > 0 ? "rise" : "drop",
                onset,
                List.of(),
                isSudden()
                        ? RateMessages.sudden(rate, expected, forTheTime)
                        : RateMessages.lasting(
                                observedRate(), expected, spanSeconds() + cadence.seconds(), forTheTime));
    }
}
