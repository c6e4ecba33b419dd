package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneRules;

/** The settings of {@code auto}. The budget is no part of the fingerprint: what was learned holds under any budget. */
@Internal
public record AutoRateModel(Budget budget, ZoneId zone, ZoneRules rules) implements Model {
    /** A change becomes normal once it has lasted through a whole daily cycle. */
    private static final IncidentRules INCIDENTS =
            new IncidentRules(OpenChange.QUIET, Duration.ofSeconds(30), Duration.ofDays(1));

    public static AutoRateModel of(Settings settings) {
        ZoneId zone = settings.get(Shared.ZONE, ZoneOffset.UTC).normalized();
        return new AutoRateModel(Shared.budget(settings), zone, zone.getRules());
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new AutoRateDetector(this, pages);
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("packet-rate auto").and(zone.getId());
    }

    @Override
    public IncidentRules incidentRules() {
        return INCIDENTS;
    }
}
