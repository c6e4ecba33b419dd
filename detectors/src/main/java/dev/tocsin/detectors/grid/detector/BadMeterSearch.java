package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.grid.residual.ResidualSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The few meters whose errors best explain a vector of normalised residuals. One bad meter disturbs its neighbours'
 * residuals too, so each further meter is chosen by what is left once those before it are allowed for (orthogonal
 * least squares), and their errors are then estimated together.
 */
final class BadMeterSearch {
    private static final int MOST = 6;
    /** Meters whose residuals correlate beyond this cannot be told apart by any run that raises an alarm. */
    static final double TWINS = 0.995;
    /** How often a clean meter may be named beside the guilty ones. */
    private static final double WRONGLY_NAMED = 0.02;

    /** A neighbour is blamed in a meter's place only if its error would give this share of the meter's residual. */
    private static final double EXPLAINED_SHARE = 0.5;

    private final ResidualSpace space;
    private final int[] tested;
    private final double[] sigmas;
    private final double[] slack;
    private final double rough;
    private final double[] left;
    private final double[] varianceLeft;
    private final List<Integer> meters = new ArrayList<>();
    private final List<double[]> correlations = new ArrayList<>();
    private final List<double[]> directions = new ArrayList<>();
    private double explained;

    /**
     * Prepares to search among the tested meters.
     *
     * @param sigmas each meter's residual, of variance 1 when nothing is wrong
     * @param slack how much of each may be the model's own error
     * @param rough the share of what is explained that a further meter must add to it
     */
    BadMeterSearch(ResidualSpace space, int[] tested, double[] sigmas, double[] slack, double rough) {
        this.rough = rough;
        this.slack = slack;
        this.space = space;
        this.tested = tested;
        this.sigmas = sigmas;
        left = sigmas.clone();
        varianceLeft = new double[sigmas.length];
        Arrays.fill(varianceLeft, 1);
    }

    /** Finds the meters, starting with {@code first} or a twin of it that needs a smaller error. */
    void search(int first) {
        double needed = 2 * Math.log(tested.length / WRONGLY_NAMED);
        int next = first;
        do {
            add(likeliestTwin(next));
            next = Arrays.stream(tested)
                    .reduce((a, b) -> gain(b) > gain(a) ? b : a)
                    .orElseThrow();
        } while (gain(next) > needed + rough * explained
                && meters.size() < Math.min(MOST, Math.max(1, space.degrees() / 2)));
    }

    /** What naming this meter too would add to the sum of squares explained. */
    private double gain(int meter) {
        double beyond = Math.max(0, Math.abs(left[meter]) - slack[meter]);
        return varianceLeft[meter] > 1 - TWINS * TWINS ? beyond * beyond / varianceLeft[meter] : 0;
    }

    /** The meter, or a neighbour with a larger residual whose error would show in both. */
    int loudestBeside(int meter) {
        double[] column = space.correlations(meter);
        int best = meter;
        for (int other : tested) {
            boolean explains = column[other] * sigmas[other] / sigmas[meter] > EXPLAINED_SHARE;
            if (explains && Math.abs(sigmas[other]) > Math.abs(sigmas[best])) {
                best = other;
            }
        }
        return best;
    }

    private int likeliestTwin(int meter) {
        double[] column = space.correlations(meter);
        int best = meter;
        for (int other : tested) {
            boolean same = Math.abs(column[other]) > 1 - 1e-6;
            double ratio = space.mwPerSigma(other) / space.mwPerSigma(best);
            if (same && (ratio < 1 - 1e-6 || (ratio < 1 + 1e-6 && other < best))) {
                best = other;
            }
        }
        return best;
    }

    private void add(int meter) {
        double[] column = space.correlations(meter);
        double[] direction = column.clone();
        for (double[] earlier : directions) {
            Arrays.setAll(direction, other -> direction[other] - earlier[other] * earlier[meter]);
        }
        double length = Math.sqrt(Math.max(varianceLeft[meter], 1e-6));
        double along = left[meter] / length;
        for (int other : tested) {
            direction[other] /= length;
            left[other] -= along * direction[other];
            varianceLeft[other] -= direction[other] * direction[other];
        }
        explained += along * along;
        meters.add(meter);
        correlations.add(column);
        directions.add(direction);
    }

    List<Integer> meters() {
        return meters;
    }

    /** The sum of squares that the suspects explain. */
    double explained() {
        return explained;
    }

    /** Each suspect's error, in the units of its residual. */
    double[] errors() {
        DMatrixRMaj among = new DMatrixRMaj(meters.size(), meters.size());
        DMatrixRMaj seen = new DMatrixRMaj(meters.size(), 1);
        for (int i = 0; i < meters.size(); i++) {
            seen.set(i, sigmas[meters.get(i)]);
            for (int j = 0; j < meters.size(); j++) {
                among.set(i, j, correlations.get(i)[meters.get(j)] + (i == j ? 1e-9 : 0));
            }
        }
        DMatrixRMaj errors = new DMatrixRMaj(meters.size(), 1);
        return CommonOps_DDRM.solve(among, seen, errors) ? errors.data : seen.data;
    }

    /** The meters that cannot be told from the suspect at this position. */
    List<Integer> twinsOf(int position) {
        return Arrays.stream(tested)
                .filter(other ->
                        !meters.contains(other) && Math.abs(correlations.get(position)[other]) > TWINS)
                .boxed()
                .toList();
    }
}
