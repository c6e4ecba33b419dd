package dev.tocsin.detectors;

import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A detector's registration. Its settings become flags and configuration keys, with no change elsewhere.
 *
 * @param summary one line for {@code --help}
 * @param settings every setting that the factory reads; any other is refused
 * @param calibrator what the calibrate command runs, or null if the detector has no theory to calibrate
 */
public record DetectorType(
        Kind kind,
        String name,
        String summary,
        List<Setting<?>> settings,
        Factory factory,
        @Nullable Calibrator calibrator) {
    public DetectorType {
        settings = List.copyOf(settings);
    }

    /** Builds the model, or throws {@link InputException}. */
    @FunctionalInterface
    public interface Factory {
        Model build(Settings settings, Resources resources);
    }
}
