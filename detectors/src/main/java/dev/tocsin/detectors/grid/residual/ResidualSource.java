package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a monitor's residuals come from: a model of the grid, a fitted covariance, or each series' own warm-up. */
public interface ResidualSource {
    /** One series' way from samples to residuals. */
    interface Reader {
        /** The sample's residuals, valid until this thread's next sample; null while there is still learning to do. */
        @Nullable
        Residuals read(Sample sample);

        /** The space of the residuals that {@link #read} has just returned. */
        ResidualSpace space();

        /** Rises whenever the set of meters in {@link #space} changes. */
        int generation();

        /** Takes what the meters read from now on as normal. */
        void relearn();

        void transfer(Fields fields);
    }

    /** The most meters that a series may have. */
    int MOST_METERS = 50_000;

    static ResidualSource of(MeterModel model) {
        return new ModelSource(model);
    }

    static ResidualSource of(ResidualCovariance covariance) {
        return new FittedSource(covariance);
    }

    /** Each series learns a covariance from this many samples. */
    static ResidualSource warmUp(int samples) {
        return new WarmUpSource(samples);
    }

    Reader newReader(Pages pages);

    /** One more than the highest number that a meter can have. */
    int capacity();

    /** Whether the user has said how large the noise is, so that residuals far beyond that are wrong from the start. */
    boolean isNoiseStated();

    /** The most independent residuals that a sample with these channels can have. */
    int degrees(Channels channels);

    Fingerprint fingerprint();

    @Nullable
    String refuse(Channels channels);

    List<String> notes(Channels channels);
}
