package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.state.Pages;
import java.io.Reader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The user's own residuals, judged by the covariance of each series' first samples. */
record WarmUpSource(int samples) implements ResidualSource {

    static final int LONGEST_NAME = 256;

    @Override
    public Reader newReader(Pages pages) {
        return new CovarianceWarmUp(samples, pages);
    }

    @Override
    public int capacity() {
        return MOST_METERS;
    }

    @Override
    public boolean isNoiseStated() {
        return false;
    }

    @Override
    public int degrees(Channels channels) {
        return channels.size();
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("warm-up").and(samples);
    }

    @Override
    public @Nullable String refuse(Channels channels) {
        if (channels.size() > MOST_METERS) {
            return "a sample may have " + Text.count(MOST_METERS, "meter") + ", and this has "
                    + Text.number(channels.size());
        }
        return channels.names().stream()
                .filter(name -> name.length() > LONGEST_NAME)
                .findFirst()
                .map(name -> "the meter name " + Text.quote(name) + " is longer than " + LONGEST_NAME + " characters")
                .orElse(null);
    }

    @Override
    public List<String> notes(Channels channels) {
        return List.of("With no model, grid values are taken as an estimator's residuals; raw readings need a model."
                + " Each series learns their covariance from its first " + Text.count(samples, "sample")
                + ", and tests the meters that it had then.");
    }
}
