package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;

/** The settings of {@link AutoDetector}. */
record AutoModel(Budget budget) implements Model {
    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new AutoDetector(budget);
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("snr auto");
    }

    @Override
    public IncidentRules incidentRules() {
        return new IncidentRules(20, Duration.ofSeconds(2), Duration.ofHours(1));
    }
}
