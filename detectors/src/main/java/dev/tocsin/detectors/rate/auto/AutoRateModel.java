package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;

/** The settings of {@code auto}. Only the zone is in the fingerprint: what was learned holds under any budget and rules. */
@Internal
public final class AutoRateModel implements Model {
    public static final List<Setting<?>> SETTINGS = Stream.concat(
                    Stream.<Setting<?>>of(Shared.FALSE_ALARM_EVERY, Shared.EXPECTED_KEYS, Shared.ZONE),
                    AlarmRules.SETTINGS.stream())
            .toList();

    /** A change becomes normal once it has lasted through a whole daily cycle. */
    private static final IncidentRules INCIDENTS =
            new IncidentRules(OpenChange.QUIET, Duration.ofSeconds(30), Duration.ofDays(1));

    private final Budget budget;
    private final ZoneId zone;
    private final AlarmRules rules;

    public AutoRateModel(Settings settings) {
        budget = Shared.budget(settings);
        zone = settings.get(Shared.ZONE, ZoneOffset.UTC).normalized();
        rules = AlarmRules.of(settings);
    }

    @Override
    public int stateVersion() {
        return 2;
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new AutoRateDetector(budget, zone.getRules(), rules, pages);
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
