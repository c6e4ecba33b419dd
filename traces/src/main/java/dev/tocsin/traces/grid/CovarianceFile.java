package dev.tocsin.traces.grid;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.schemas.yaml.Yaml;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;

/** The model file that {@code fit} writes. Reading it gives back exactly what was written. */
final class CovarianceFile {
    static final String TYPE = "residuals";

    private static final String HEADER = """
            # The covariance of a state estimator's residuals, which `tocsin fit` learned. Use it as --model.
            #
            # Each meter has a mean and a standard deviation in MW, and a row of a factor F of the correlation matrix F F'.
            # F has a column for each independent residual. Where the history was too short for so many, there is none.
            """;

    private static final JsonMapper JSON =
            JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private CovarianceFile() {}

    static ResidualCovariance read(Yaml root) {
        root.allowOnly(List.of("type", "version", "samples", "degrees", "autocorrelation", "meters"));
        Yaml samples = root.require("samples");
        if (samples.number() != (int) samples.number()) {
            throw samples.error("must be a whole number");
        }
        ResidualCovariance.History history = GridModelFile.at(
                samples,
                () -> new ResidualCovariance.History(
                        (int) samples.number(),
                        root.require("degrees").number(),
                        root.require("autocorrelation").number()));
        Yaml meters = root.require("meters");
        return GridModelFile.at(
                meters,
                () -> new ResidualCovariance(
                        meters.list().stream().map(CovarianceFile::meter).toList(), history));
    }

    private static ResidualCovariance.Meter meter(Yaml meter) {
        meter.allowOnly(List.of("name", "mean", "deviation", "factor"));
        return GridModelFile.at(
                meter,
                () -> new ResidualCovariance.Meter(
                        meter.require("name").text(),
                        meter.require("mean").number(),
                        meter.require("deviation").number(),
                        meter.find("factor")
                                .map(row -> Arrays.stream(row.numbers()).boxed().toList())
                                .orElse(List.of())));
    }

    static String write(ResidualCovariance covariance) {
        ResidualCovariance.History history = covariance.history();
        StringBuilder out = new StringBuilder(
                HEADER + "type: " + TYPE + "\nversion: 1\nsamples: " + history.samples() + "\ndegrees: "
                        + history.degrees() + "\nautocorrelation: " + history.autocorrelation() + "\nmeters:\n");
        for (ResidualCovariance.Meter meter : covariance.meters()) {
            out.append("  - name: " + quoted(meter.name()) + "\n    mean: " + meter.meanMw() + "\n    deviation: "
                    + meter.deviationMw() + "\n");
            out.append(meter.factor().isEmpty() ? "" : "    factor: " + meter.factor() + "\n");
        }
        return out.toString();
    }

    /** A JSON string is a YAML scalar too, but for the delete character. */
    private static String quoted(String name) {
        try {
            return JSON.writeValueAsString(name).replace("\u007f", "\\x7f");
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
