package dev.tocsin.detectors.water.physical;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.water.Attack;
import dev.tocsin.detectors.water.Matrix;
import dev.tocsin.detectors.water.PhysicalPlant;
import java.util.ArrayList;
import java.util.List;

/**
 * The evidence that one attack has been under way for {@link #age} samples: φᵀr in equations (22) and (23) of Do,
 * Fillatre and Nikiforov. It is normal with standard deviation σ, and its mean is 0 with no attack and σ² with this one.
 * The log-likelihood ratio is σ²/2 less.
 */
final class MatchedFilter {
    final Attack attack;
    final int age;
    final ParitySpace space;
    /** What the attack adds to the sensors over its window. */
    final double[] signature;
    /** The filter's weights on whitened noise. */
    final double[] projected;

    final double sigma;
    private final double[] weights;

    private MatchedFilter(Attack attack, int age, ParitySpace space, double[] signature) {
        this.attack = attack;
        this.age = age;
        this.space = space;
        this.signature = signature;
        this.projected = space.project(signature);
        this.sigma = ParitySpace.norm(projected);
        this.weights = space.weights(projected);
        if (!(sigma < 1e50 && ParitySpace.norm(weights) < 1e100)) {
            throw new InputException("the attack " + Text.quote(attack.name())
                    + " is too large against the sensor noise to compute with; check its units and R");
        }
    }

    /** A filter for each attack and each age at which it shows. */
    static List<MatchedFilter> all(PhysicalPlant plant) {
        List<MatchedFilter> filters = new ArrayList<>();
        int sensors = plant.system().sensors().size();
        for (Attack attack : plant.attacks()) {
            int length = attack.length();
            ParitySpace space = new ParitySpace(plant.system(), length);
            double[] whole = plant.system().signature(attack, length, length, 1);
            for (int age = 1; age <= length; age++) {
                double[] signature = new double[whole.length];
                System.arraycopy(whole, 0, signature, (length - age) * sensors, age * sensors);
                if (space.reveals(signature)) {
                    filters.add(new MatchedFilter(attack, age, space, signature));
                }
            }
        }
        return List.copyOf(filters);
    }

    /** Whether the attack fills the window, as in the FMA test. */
    boolean isWhole() {
        return age == attack.length();
    }

    /** The filter's value on the newest samples of a window of all channels. */
    double apply(double[] window) {
        return Matrix.dot(weights, 0, window, window.length - weights.length, weights.length);
    }

    /** The filter's value on whitened readings that end just before {@code end}; those before the first are zero. */
    double respond(double[] white, int end) {
        int overlap = Math.min(projected.length, end);
        return overlap <= 0 ? 0 : Matrix.dot(projected, projected.length - overlap, white, end - overlap, overlap);
    }

    /** The correlation with another filter whose window ends {@code shift} readings earlier, equation (52). */
    double correlation(MatchedFilter earlier, int shift) {
        return earlier.respond(projected, projected.length - shift) / (sigma * earlier.sigma);
    }
}
