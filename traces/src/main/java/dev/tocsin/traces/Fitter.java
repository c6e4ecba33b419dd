package dev.tocsin.traces;

import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.List;
import java.util.function.Consumer;

/** Learns a model of one kind from attack-free history. Its settings become flags of {@code fit}. */
public interface Fitter {
    List<Setting<?>> settings();

    /** Fits a model; each call of {@code history} streams the whole history into the sink that it is given. */
    Fit fit(Settings settings, Consumer<MeasurementSink> history);

    /**
     * A fitted model.
     *
     * @param modelFile the text of the model file
     * @param report lines that tell the user how good the fit is
     */
    record Fit(String modelFile, List<String> report) {}
}
