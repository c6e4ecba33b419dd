package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Text;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The residuals of the user's own estimator, described by their history: each meter's mean and standard deviation, and
 * a factor F of their correlation matrix F Fᵀ. F has a column for each independent residual, so a singular covariance
 * needs no special case. Where history was too short for so many, there is no factor. Immutable.
 */
public final class ResidualCovariance implements Plant {
    /** The fewest samples to learn from. */
    public static final int LEAST_SAMPLES = 30;

    /**
     * One meter's residual.
     *
     * @param factor its row of F; empty if there is no factor
     */
    public record Meter(String name, double meanMw, double deviationMw, List<Double> factor) {
        public Meter {
            factor = List.copyOf(factor);
            if (!(deviationMw > 0 && Double.isFinite(deviationMw) && Double.isFinite(meanMw))) {
                throw new InputException("the deviation of " + Text.quote(name) + " must be above zero");
            }
        }
    }

    /**
     * What the history was like.
     *
     * @param degrees the degrees of freedom of the χ² law that best fits the sum of the squared normalised residuals
     * @param autocorrelation the mean correlation of a residual with itself one sample later
     */
    public record History(int samples, double degrees, double autocorrelation) {
        public History {
            if (samples < LEAST_SAMPLES || !(degrees > 0) || !(Math.abs(autocorrelation) <= 1)) {
                throw new InputException("a history needs at least " + LEAST_SAMPLES
                        + " samples, degrees above zero and an autocorrelation from -1 to 1");
            }
        }
    }

    private final List<Meter> meters;
    private final History history;
    private final LearnedSpace space;

    public ResidualCovariance(List<Meter> meters, History history) {
        this.meters = List.copyOf(meters);
        this.history = history;
        if (meters.isEmpty()) {
            throw new InputException("there is no meter with enough readings to learn from");
        }
        int rank = meters.get(0).factor().size();
        if (meters.stream().anyMatch(meter -> meter.factor().size() != rank) || 2 * rank > history.samples()) {
            throw new InputException("every meter's factor must have one length, at most half the number of samples");
        }
        space = new LearnedSpace(this.meters, history, leftInverse(rank));
    }

    /** Learns from attack-free samples: rows in time order, each with a value or NaN for every name. */
    public static ResidualCovariance learn(List<String> names, List<double[]> rows) {
        return new CovarianceFit(names, rows).result();
    }

    /** (FᵀWF)⁻¹ FᵀW, with W the variances: in MW, F's columns then span the space that an estimator projects on. */
    private DMatrixRMaj leftInverse(int rank) {
        DMatrixRMaj factor = new DMatrixRMaj(meters.size(), rank);
        DMatrixRMaj weighted = new DMatrixRMaj(rank, meters.size());
        double largest = meters.stream().mapToDouble(Meter::deviationMw).max().orElseThrow();
        for (int i = 0; i < meters.size(); i++) {
            double relative = Math.max(meters.get(i).deviationMw() / largest, 1e-3);
            for (int j = 0; j < rank; j++) {
                factor.set(i, j, meters.get(i).factor().get(j));
                weighted.set(j, i, factor.get(i, j) * relative * relative);
            }
        }
        DMatrixRMaj inverse = new DMatrixRMaj(rank, meters.size());
        if (rank > 0
                && !(CommonOps_DDRM.solve(CommonOps_DDRM.mult(weighted, factor, null), weighted, inverse)
                        && Arrays.stream(inverse.data).allMatch(entry -> Math.abs(entry) < 1e30))) {
            throw new InputException("the columns of the meters' factors are not independent; fit the model again");
        }
        return inverse;
    }

    public List<Meter> meters() {
        return meters;
    }

    public History history() {
        return history;
    }

    public ResidualSpace space() {
        return space;
    }

    Fingerprint fingerprint() {
        Fingerprint print =
                Fingerprint.of("residuals").and(history.samples(), history.degrees(), history.autocorrelation());
        for (Meter meter : meters) {
            print = print.and(meter.name())
                    .and(meter.meanMw(), meter.deviationMw())
                    .and(meter.factor().stream()
                            .mapToDouble(Double::doubleValue)
                            .toArray());
        }
        return print;
    }
}
