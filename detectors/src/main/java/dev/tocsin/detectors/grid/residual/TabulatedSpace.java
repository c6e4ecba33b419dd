package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;

/** A {@link ResidualSpace} whose meters and their redundancies are worked out once, when it is made. */
abstract class TabulatedSpace implements ResidualSpace {
    final Channels names;
    final int[] meters;
    /** By meter. The subclass's constructor fills it in. */
    final double[] redundancy;

    TabulatedSpace(Channels names, int[] meters) {
        this.names = names;
        this.meters = meters;
        this.redundancy = new double[names.size()];
    }

    @Override
    public final Channels names() {
        return names;
    }

    @Override
    public final int[] meters() {
        return meters;
    }

    @Override
    public final int degrees() {
        return spareMeters().length;
    }

    @Override
    public final double redundancy(int meter) {
        return redundancy[meter];
    }
}
