package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/** One series' statistics on its residuals. */
interface SequentialTest {
    /** Makes the test of one series. */
    @FunctionalInterface
    interface Factory {
        SequentialTest create(Pages pages, Recent recent);
    }

    /** Adds the sample to its {@link Recent} and offers its statistics to the step; false if it cannot judge yet. */
    boolean judge(ResidualSpace space, Residuals residuals, Step step);

    /** Forgets what it has learned of the noise, and expects meters to have offsets. */
    default void relearn() {}

    void transfer(Fields fields);
}
