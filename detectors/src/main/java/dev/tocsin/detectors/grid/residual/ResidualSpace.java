package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.InputException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the residuals of one set of meters vary when nothing is wrong. Vectors have a place for each of {@link #names},
 * in the set or not. Immutable.
 */
public interface ResidualSpace {
    /** A meter with less redundancy than this is critical: no error in it shows. */
    double CRITICAL = 1e-10;

    /** The largest value, in standard deviations, that is told apart from a larger one. It keeps every square finite. */
    double LARGEST = 1e9;

    static double bounded(double sigmas) {
        return Math.abs(sigmas) > LARGEST ? Math.copySign(LARGEST, sigmas) : sigmas;
    }

    Channels names();

    /** The number of the meter with this name, or an {@link InputException} that suggests the nearest. */
    default int meter(String name) {
        if (names().indexOf(name) < 0) {
            throw new InputException(MeterModel.unknown(names(), name));
        }
        return names().indexOf(name);
    }

    /** A meter of median redundancy among those that can be tested, of which there must be one. */
    default int typicalMeter() {
        List<Integer> ranked = Arrays.stream(meters())
                .filter(meter -> redundancy(meter) > 0)
                .boxed()
                .sorted(Comparator.comparingLong(meter -> Math.round(1e9 * redundancy(meter))))
                .toList();
        return ranked.get(ranked.size() / 2);
    }

    /** The meters of the set, in rising order. */
    int[] meters();

    /** The number of independent residuals, r. */
    int degrees();

    /** As many meters as there are degrees, whose residuals determine the others. */
    int[] spareMeters();

    /** The number of meters that can be tested, counting once those whose residuals always move together. */
    int distinctMeters();

    /** The share of an error in this meter that shows in its own residual, from 0 to 1. */
    double redundancy(int meter);

    /** The error in this meter that moves its normalised residual by one standard deviation. */
    double mwPerSigma(int meter);

    /** The correlation of this meter's normalised residual with every other's. */
    double[] correlations(int meter);

    /** Sets {@code out} to K {@code in}, where K is the matrix of the quadratic form Q. */
    void weigh(double[] in, double[] out, double[] scratch);

    /** Turns the readings in {@code residuals} into the rest of it, using the meters that have one. */
    void measure(Residuals residuals);

    /** Whether this was learned from what seem to be flows rather than residuals, which lie around zero. */
    default boolean seemsRaw() {
        return false;
    }

    /** What this was learned from, or null if it comes from a model of the grid. */
    ResidualCovariance.@Nullable History history();
}
