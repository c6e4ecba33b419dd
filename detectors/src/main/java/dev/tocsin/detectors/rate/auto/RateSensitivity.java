package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.DetectionLimits;

/** Turns a series' thresholds into the smallest changes of its rate that would be reported. */
record RateSensitivity(RateBaseline baseline, AlarmRules rules) {
    /** The limits for a series whose root has lately been at {@code recent}. */
    DetectionLimits at(double recent) {
        UsualRate usual = baseline.usual;
        double expected = baseline.noise.rateAt(usual.level());
        DetectionLimits.Bounds sudden = new DetectionLimits.Bounds(
                limit(RateStatistic.STEP_UP, usual.stepTop(recent)),
                limit(RateStatistic.STEP_DOWN, usual.stepBottom(recent)));
        DetectionLimits.Bounds lasting = new DetectionLimits.Bounds(
                nearer(sudden.above(), limit(RateStatistic.LEVEL_UP, usual.top()), 1),
                nearer(sudden.below(), limit(RateStatistic.LEVEL_DOWN, usual.bottom()), -1));
        int median = MedianOfFive.MAJORITY;
        double zeros = usual.mayRepeat(0) || !rules.admit(-1, 0, expected)
                ? Double.NaN
                : Math.ceil(baseline.thresholds.of(RateStatistic.ZEROS));
        double outage = sudden.below() >= 0 ? 1 : lasting.below() >= 0 ? median : zeros;
        double period = baseline.cadence.seconds();
        return new DetectionLimits(expected, sudden, lasting, median * period, outage * period);
    }

    private double limit(RateStatistic statistic, double fromRoot) {
        double root = fromRoot + statistic.direction * baseline.thresholds.of(statistic);
        return rules.reported(
                statistic.direction, root * Math.abs(root), baseline.noise.rateAt(baseline.usual.level()));
    }

    private static double nearer(double one, double other, int direction) {
        return Double.isNaN(one) || direction * other < direction * one ? other : one;
    }
}
