package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * The residual space of a {@link ResidualCovariance}. A normalised residual is the residual over its own deviation,
 * which is the best test of one meter whatever the estimator's weights. Q is Hotelling's T², brought to χ² by
 * Bartlett's correction; with no factor it is the sum of squares, scaled to Satterthwaite's χ².
 */
final class LearnedSpace extends TabulatedSpace {
    /** Q is lowered by this many of the standard errors that a finite history leaves in its mean. */
    private static final double CAUTION = 1.5;
    /** A residual is never taken to show less than this share of its meter's error. */
    private static final double LEAST_REDUNDANCY = 1e-4;

    private final List<ResidualCovariance.Meter> described;
    private final ResidualCovariance.History history;
    private final double[][] factor;
    /** A left inverse M of the factor, so that K = MᵀM. */
    private final DMatrixRMaj inverse;

    private final int[] spareMeters;

    LearnedSpace(List<ResidualCovariance.Meter> described, ResidualCovariance.History history, DMatrixRMaj inverse) {
        super(
                Channels.of(
                        described.stream().map(ResidualCovariance.Meter::name).toList()),
                IntStream.range(0, described.size()).toArray());
        this.described = described;
        this.history = history;
        this.inverse = inverse;

        factor = described.stream()
                .map(meter ->
                        meter.factor().stream().mapToDouble(Double::doubleValue).toArray())
                .toArray(double[][]::new);
        int rank = inverse.numRows;
        int degrees = rank > 0 ? rank : (int) Math.max(1, Math.min(meters.length, history.degrees()));
        Arrays.setAll(redundancy, meter -> {
            double own = IntStream.range(0, rank)
                    .mapToDouble(j -> factor[meter][j] * inverse.get(j, meter))
                    .sum();
            return Math.max(LEAST_REDUNDANCY, Math.min(1, rank > 0 ? own : (double) degrees / meters.length));
        });
        spareMeters = rank > 0 ? pivots(rank) : spread(degrees);
    }

    /** Each column of a pivoted Cholesky factor is largest at its pivot. */
    private int[] pivots(int rank) {
        BitSet taken = new BitSet();
        for (int column = 0; column < rank; column++) {
            int j = column;
            Arrays.stream(meters)
                    .filter(meter -> !taken.get(meter))
                    .reduce((a, b) -> Math.abs(factor[b][j]) > Math.abs(factor[a][j]) ? b : a)
                    .ifPresent(taken::set);
        }
        return taken.stream().toArray();
    }

    private int[] spread(int count) {
        return IntStream.range(0, count)
                .map(i -> (int) ((long) i * meters.length / count))
                .toArray();
    }

    @Override
    public void weigh(double[] in, double[] out, double[] scratch) {
        Arrays.fill(out, 0, meters.length, 0);
        for (int start = 0; start < inverse.getNumElements(); start += meters.length) {
            double along = 0;
            for (int meter = 0; meter < meters.length; meter++) {
                along += inverse.data[start + meter] * in[meter];
            }
            for (int meter = 0; meter < meters.length; meter++) {
                out[meter] += inverse.data[start + meter] * along;
            }
        }
    }

    @Override
    public void measure(Residuals residuals) {
        double weights = 0;
        double squares = 0;
        for (int meter : meters) {
            ResidualCovariance.Meter normal = described.get(meter);
            double sigmas = (residuals.readings[meter] - normal.meanMw()) / normal.deviationMw();
            boolean present = !Double.isNaN(sigmas);
            residuals.normalised[meter] = present ? ResidualSpace.bounded(sigmas) : 0;
            residuals.weights[meter] = present ? redundancy[meter] : 0;
            weights += residuals.weights[meter];
            squares += residuals.weights[meter] * residuals.normalised[meter] * residuals.normalised[meter];
        }
        double n = history.samples();
        if (inverse.numRows == 0) {
            residuals.degrees = (int) Math.ceil(weights - 1e-6);
            squares *= (n - 3) / (n + 1);
        } else {
            residuals.degrees = degrees() - residuals.gaps.find(this, residuals);
            double hotelling = quadraticForm(residuals) * n / (n + 1);
            squares = (n - residuals.degrees / 2.0 - 1) * Math.log1p(hotelling / (n - 1));
        }
        residuals.sumOfSquares = squares / (1 + CAUTION * Math.sqrt(2 / (degrees() * (n - inverse.numRows))));
    }

    private double quadraticForm(Residuals residuals) {
        weigh(residuals.normalised, residuals.weighed, residuals.scratch);
        double sum = 0;
        for (int meter : meters) {
            sum += residuals.normalised[meter] * residuals.weighed[meter];
        }
        return Math.max(0, sum - residuals.gaps.remove(this, residuals.weighed));
    }

    @Override
    public double[] correlations(int meter) {
        double[] all = new double[meters.length];
        Arrays.setAll(all, other -> other == meter ? 1 : CovarianceFit.dot(factor[meter], factor[other]));
        return all;
    }

    @Override
    public int[] spareMeters() {
        return spareMeters;
    }

    @Override
    public int distinctMeters() {
        return meters.length;
    }

    @Override
    public double mwPerSigma(int meter) {
        return described.get(meter).deviationMw() / redundancy[meter];
    }

    @Override
    public boolean seemsRaw() {
        return 2
                        * described.stream()
                                .filter(meter -> Math.abs(meter.meanMw()) > 2 * meter.deviationMw())
                                .count()
                > meters.length;
    }

    @Override
    public ResidualCovariance.History history() {
        return history;
    }
}
