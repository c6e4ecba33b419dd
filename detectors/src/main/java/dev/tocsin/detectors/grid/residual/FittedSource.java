package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.io.Reader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The user's own residuals, judged by a covariance that was fitted beforehand. */
record FittedSource(ResidualCovariance covariance) implements ResidualSource {
    @Override
    public Reader newReader(Pages pages) {
        MeterReader map = new MeterReader();
        return new Reader() {
            @Override
            public Residuals read(Sample sample) {
                Residuals residuals = map.readings(sample, space().names());
                space().measure(residuals);
                return residuals;
            }

            @Override
            public ResidualSpace space() {
                return covariance.space();
            }

            @Override
            public int generation() {
                return 0;
            }

            @Override
            public void relearn() {}

            @Override
            public void transfer(Fields fields) {}
        };
    }

    @Override
    public int capacity() {
        return covariance.meters().size();
    }

    @Override
    public boolean isNoiseStated() {
        return false;
    }

    @Override
    public int degrees(Channels channels) {
        return covariance.space().degrees();
    }

    @Override
    public Fingerprint fingerprint() {
        return covariance.fingerprint();
    }

    @Override
    public @Nullable String refuse(Channels channels) {
        return MeterReader.refuse(covariance.space().names(), channels);
    }

    @Override
    public List<String> notes(Channels channels) {
        return List.of();
    }
}
