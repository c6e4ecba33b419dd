package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

/** One series' statistics on its residuals. */
@Internal
public interface SequentialTest {
    /** Makes the test of one series. */
    @FunctionalInterface
    interface Factory {
        SequentialTest create(Pages pages, ResidualAverages recent);
    }

    /** Adds the sample to its {@link ResidualAverages} and offers its statistics to the step; false if it cannot judge yet. */
    boolean judge(ResidualSpace space, Residuals residuals, TestStep step);

    /** Forgets what it has learned of the noise, and expects meters to have offsets. */
    default void relearn() {}

    void transfer(Fields fields);
}
