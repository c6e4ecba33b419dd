package dev.tocsin.detectors.grid.ac;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.ReducedSpace;
import java.util.Arrays;
import java.util.stream.Stream;

/** Tells whether residuals of the DC model are those that AC physics would leave. */
@Internal
public final class LossSignature {
    /** They must be within this factor of the size that the case gives them. */
    private static final double FURTHEST = 4;

    private LossSignature() {}

    /**
     * The sum of squares that the AC equations, or the losses alone, explain.
     *
     * @param means each meter's mean residual over its noise
     */
    public static double explained(AcModel model, ReducedSpace space, double[] means) {
        double[] flows = new double[means.length];
        double[] losses = new double[means.length];
        double[] all = new double[means.length];
        space.estimator().flows(space.residuals(), flows);
        model.equations().addLosses(flows, 1, losses);
        model.equations().guess(flows, all);
        return Stream.of(losses, all)
                .mapToDouble(mw -> along(space, mw, means))
                .max()
                .orElseThrow();
    }

    private static double along(ReducedSpace space, double[] mw, double[] means) {
        Arrays.setAll(mw, meter -> mw[meter] / space.estimator().noiseMw(meter));
        double[] signature = new double[mw.length];
        space.weigh(mw, signature, new double[mw.length]);
        double product = Arrays.stream(space.meters())
                .mapToDouble(meter -> signature[meter] * means[meter])
                .sum();
        double size =
                product / Arrays.stream(signature).map(value -> value * value).sum();
        return size > 1 / FURTHEST && size < FURTHEST ? size * product : 0;
    }
}
