package dev.tocsin.detectors.grid.auto;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.grid.detector.GridModel;
import dev.tocsin.detectors.grid.residual.ModelSource;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Pages;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The default detector on a model of the grid. The AC data are not in the fingerprint: what they miss is learned. */
@Internal
public final class AutoGridModel implements Model {
    private final GridModel tests;
    private final ModelSource source;

    private AutoGridModel(GridModel tests, ModelSource source) {
        this.tests = tests;
        this.source = source;
    }

    /** The default detector for any source. */
    public static Model of(Settings settings, ResidualSource source) {
        GridModel tests = AutoGridTests.model(settings, source);
        return source instanceof ModelSource grid ? new AutoGridModel(tests, grid) : tests;
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new AutoGridDetector(tests, source, pages);
    }

    @Override
    public int stateVersion() {
        return 2;
    }

    @Override
    public Fingerprint fingerprint() {
        return tests.fingerprint();
    }

    @Override
    public IncidentRules incidentRules() {
        return tests.incidentRules();
    }

    @Override
    public @Nullable String refuse(Channels channels) {
        return tests.refuse(channels);
    }

    @Override
    public List<String> notes(Channels channels) {
        return tests.notes(channels);
    }
}
