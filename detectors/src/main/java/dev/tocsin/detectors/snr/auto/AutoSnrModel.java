package dev.tocsin.detectors.snr.auto;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.util.List;

/** The settings of {@link AutoSnrDetector}. */
@Internal
public record AutoSnrModel(Budget budget) implements Model {
    public static DetectorType type() {
        return new DetectorType(
                Kind.SNR,
                "auto",
                "Learns each link's level and fading, and reports a fall in SNR that they do not explain.",
                List.of(Shared.FALSE_ALARM_EVERY, Shared.EXPECTED_KEYS),
                (settings, resources) -> new AutoSnrModel(Shared.budget(settings)),
                null);
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new AutoSnrDetector(budget, pages);
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("snr auto: looks at three scales");
    }

    @Override
    public int stateVersion() {
        return 2;
    }

    @Override
    public IncidentRules incidentRules() {
        return new IncidentRules(OpenFall.QUIET_LOOKS, Duration.ofSeconds(3), Duration.ofHours(1));
    }
}
