package dev.tocsin.detectors.rate.procedure;

import dev.tocsin.detectors.baseline.RecoveryCusum;
import dev.tocsin.detectors.rate.design.AttackHypothesis;
import dev.tocsin.detectors.rate.design.LikelihoodRatio;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.state.Fields;

/**
 * Decides when a change is over, by a CUSUM run the other way: of normal traffic against the level that the change has
 * shown. The procedures restart after each alarm and a faint attack's alarms are far apart, so silence proves nothing.
 * It takes about as long to see a change end as to see it start.
 */
final class ProcedureRecovery {
    /** The level is taken this many standard errors low, because the samples that raise an alarm overstate it. */
    private static final double CAUTION = 3;

    /** The range of levels, in standard deviations, that normal is told from; lower if the design is for less. */
    private static final double LEAST_LEVEL = 1;

    private static final double MOST_LEVEL = 2;

    /** The range of the log likelihood ratio that ends a change. */
    private static final double LEAST_PROOF = 1;

    private static final double MOST_PROOF = 10;

    /** One wild sample neither ends a change nor sets its level. */
    private static final double MOST_STEP = 4;

    private static final double MOST_SCORE = 10;

    private static final int NO_SIDE = -1;

    private int side = NO_SIDE;
    private long onsetMicros;
    private final RecoveryCusum cusum = new RecoveryCusum();

    /** The samples up to the last one at which the change was clearly still on. */
    private long samples;

    private double scores;
    private long laterSamples;
    private double laterScores;

    boolean isPending() {
        return side != NO_SIDE;
    }

    long onsetMicros() {
        return onsetMicros;
    }

    void clear() {
        side = NO_SIDE;
    }

    /** Notes an alarm of this side, after {@link #step} has seen its sample. */
    void alarm(int index, OneSidedStatistic alarmed) {
        if (index != side) {
            side = index;
            onsetMicros = alarmed.onsetMicros();
            samples = 0;
            scores = 0;
            laterSamples = alarmed.runSamples();
            laterScores = clipped(alarmed.runScore()) * laterSamples;
        }
        stillOn();
    }

    void step(SeriesTests watch, double score) {
        // A change of budget can take away the test for a drop.
        if (side == NO_SIDE || side >= watch.designs().size()) {
            clear();
            return;
        }
        TestDesign design = watch.designs().get(side);
        LikelihoodRatio ratio = design.ratio();
        double logRatio = LikelihoodRatio.log(level(ratio), ratio.variation(), Math.max(ratio.vertex(), score));
        laterSamples++;
        laterScores += clipped(score);
        double proof = cusum.add(Math.min(MOST_STEP, -logRatio));
        if (proof <= 0) {
            stillOn();
        } else if (proof >= proofNeeded(design)) {
            clear();
        }
    }

    private void stillOn() {
        cusum.restart();
        samples += laterSamples;
        scores += laterScores;
        laterSamples = 0;
        laterScores = 0;
    }

    private double level(LikelihoodRatio ratio) {
        double designed = Math.abs(ratio.shift());
        double shown = ratio.direction() * scores / samples - CAUTION / Math.sqrt((double) samples);
        double most = ratio.direction() > 0
                ? MOST_LEVEL
                : Math.min(MOST_LEVEL, AttackHypothesis.DEEPEST_DROP / ratio.variation());
        return ratio.direction() * Math.min(most, Math.max(shown, Math.min(designed, LEAST_LEVEL)));
    }

    /** As much as an alarm needs, on CUSUM's scale, so a lasting change is ended by mistake about once a budget. */
    private static double proofNeeded(TestDesign design) {
        double information = design.ratio().attackInformation();
        if (information > MOST_STEP) {
            return MOST_PROOF;
        }
        double alarm = design.procedure() == Procedure.CUSUM
                ? design.logThreshold()
                : design.logThreshold() + Math.log(Math.min(1, information));
        return Math.max(LEAST_PROOF, Math.min(MOST_PROOF, alarm + LEAST_PROOF));
    }

    private static double clipped(double score) {
        return Math.max(-MOST_SCORE, Math.min(MOST_SCORE, score));
    }

    void transfer(Fields fields) {
        side = fields.of(side);
        if (isPending()) {
            onsetMicros = fields.of(onsetMicros);
            cusum.transfer(fields);
            samples = fields.of(samples);
            scores = fields.of(scores);
            laterSamples = fields.of(laterSamples);
            laterScores = fields.of(laterScores);
        }
    }
}
