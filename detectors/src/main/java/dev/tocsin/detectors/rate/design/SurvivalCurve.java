package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;

/**
 * A statistic that has run through ν normal samples without an alarm, for a ladder of ν that ends where the start is
 * forgotten. The rungs hold δ_ν = K^ν δ_0 and ρ_ν = K^ν 1 of the paper's section 4, and the last gives the
 * quasi-stationary law of its (4.5). K is squared as ν grows, so a billion samples cost thirty products.
 */
@Internal
public final class SurvivalCurve {
    private static final int RUNGS_PER_DOUBLING = 8;
    private static final int MOST_DOUBLINGS = 56;
    private static final double SETTLED = 1e-10;

    /** Entries below this are dropped, because their products would be subnormal and slow. */
    private static final double TINY = 1e-140;

    /** δ_ν and ρ_ν at the nodes, both divided by exp(logScale). */
    private record Rung(double changePoint, DMatrixRMaj delays, DMatrixRMaj survivals, double logScale) {}

    /**
     * The delay of an attack that begins after so many normal samples.
     *
     * @param survival the probability that those raised no alarm
     */
    public record Delay(double changePoint, double samples, double survival) {}

    private final List<Rung> rungs = new ArrayList<>();
    private final DMatrixRMaj law;

    /** Follows {@code delays}, δ_0, through the kernel of normal traffic. */
    SurvivalCurve(TransitionKernel kernel, double[] delays) {
        int size = delays.length;
        DMatrixRMaj power = kernel.matrix();
        double powerLogScale = 0;
        Rung rung = new Rung(0, new DMatrixRMaj(delays), new DMatrixRMaj(size, 1), 0);
        rung.survivals().fill(1);
        rungs.add(rung);
        law = new DMatrixRMaj(size, 1);
        law.set(0, 1);
        for (int doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
            double stride = Math.scalb(1.0, doubling);
            DMatrixRMaj earlierLaw = law.copy();
            while (rung.changePoint() < 2 * RUNGS_PER_DOUBLING * stride) {
                DMatrixRMaj later = CommonOps_DDRM.mult(power, rung.delays(), null);
                DMatrixRMaj survivals = CommonOps_DDRM.mult(power, rung.survivals(), null);
                double scale = Math.max(TINY, CommonOps_DDRM.elementMaxAbs(survivals));
                CommonOps_DDRM.divide(later, scale);
                CommonOps_DDRM.divide(survivals, scale);
                rung = new Rung(
                        rung.changePoint() + stride,
                        later,
                        survivals,
                        rung.logScale() + powerLogScale + Math.log(scale));
                rungs.add(rung);
                CommonOps_DDRM.multTransA(power, law.copy(), law);
                CommonOps_DDRM.divide(law, CommonOps_DDRM.elementSum(law));
            }
            if (MatrixFeatures_DDRM.isIdentical(law, earlierLaw, SETTLED) && hasForgottenTheStart(rung)) {
                break;
            }
            power = CommonOps_DDRM.mult(power, power, null);
            double scale = Math.max(TINY, CommonOps_DDRM.elementMaxAbs(power));
            CommonOps_DDRM.apply(power, entry -> Math.abs(entry) < TINY * scale ? 0 : entry / scale);
            powerLogScale = 2 * powerLogScale + Math.log(scale);
        }
    }

    private boolean hasForgottenTheStart(Rung rung) {
        double limit = CommonOps_DDRM.dot(law, rung.delays()) / CommonOps_DDRM.dot(law, rung.survivals());
        DMatrixRMaj excess = CommonOps_DDRM.add(rung.delays(), -limit, rung.survivals(), null);
        return CommonOps_DDRM.elementMaxAbs(excess) < SETTLED * limit;
    }

    /** The weights that turn a function's values at the nodes into its mean under the quasi-stationary law. */
    double[] law() {
        return law.getData().clone();
    }

    /** The delay at every rung, from the start that has these weights. */
    List<Delay> delays(double[] start) {
        return rungs.stream()
                .map(rung -> {
                    double survival =
                            RunLengthSolver.mean(start, rung.survivals().getData());
                    return new Delay(
                            rung.changePoint(),
                            RunLengthSolver.mean(start, rung.delays().getData()) / survival,
                            survival * Math.exp(rung.logScale()));
                })
                .toList();
    }
}
