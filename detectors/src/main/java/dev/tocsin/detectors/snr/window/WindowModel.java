package dev.tocsin.detectors.snr.window;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.settings.Values;
import dev.tocsin.detectors.snr.auto.AutoSnrDetector;
import dev.tocsin.detectors.state.Pages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * The settings of one of the paper's six detectors.
 *
 * @param cumulative whether the metric is summed, or compared with the threshold as it is
 * @param drift what the sum subtracts from each value; NaN to learn it, and 0 if there is no sum
 * @param threshold NaN to learn it from the budget
 */
@Internal
public record WindowModel(
        WindowMetric metric,
        boolean cumulative,
        int shortWindow,
        int longWindow,
        double drift,
        double threshold,
        Budget budget)
        implements Model {
    private static final int LONGEST_WINDOW = 1_000_000;

    private static final Setting<Integer> SHORT_WINDOW =
            Setting.count("short-window", "The frames in the short window, K. Default: 10.", 1, LONGEST_WINDOW);

    private static final Setting<Integer> LONG_WINDOW =
            Setting.count("long-window", "The frames in the long window, M. Default: 1000.", 2, LONGEST_WINDOW);

    /** Empty for the value that the paper prints. */
    private static final Setting<OptionalDouble> DRIFT = Setting.of(
            "drift",
            "A",
            "What an SNR cusum subtracts from each value: a number, or 'paper' for 0.7 (min), 8 (max-min) or 0.8 (avg)."
                    + " Default: learned from each link.",
            WindowModel::parseDrift);

    public static DetectorType type(WindowMetric metric, boolean cumulative) {
        List<Setting<?>> settings = new ArrayList<>(
                List.of(Shared.FALSE_ALARM_EVERY, Shared.EXPECTED_KEYS, Shared.THRESHOLD, SHORT_WINDOW, LONG_WINDOW));
        if (cumulative) {
            settings.add(DRIFT);
        }
        return new DetectorType(
                Kind.SNR,
                name(metric, cumulative),
                (cumulative ? "A cumulative sum of " : "A threshold on ") + metric.meaning() + ".",
                settings,
                (given, resources) -> of(metric, cumulative, given),
                null);
    }

    private static WindowModel of(WindowMetric metric, boolean cumulative, Settings settings) {
        int shortWindow = settings.get(SHORT_WINDOW, 10);
        int longWindow = settings.get(LONG_WINDOW, 1000);
        if (shortWindow >= longWindow) {
            throw (settings.has(LONG_WINDOW) ? LONG_WINDOW : SHORT_WINDOW)
                    .error("the long window (" + Text.count(longWindow, "frame")
                            + ") must be longer than the short one (" + Text.count(shortWindow, "frame") + ")");
        } else if (metric == WindowMetric.MAX_MIN && shortWindow == 1) {
            throw SHORT_WINDOW.error("must be at least 2 for a range");
        }
        double drift = settings.find(DRIFT)
                .map(given -> given.orElse(metric.printedDrift()))
                .orElse(cumulative ? Double.NaN : 0);
        double threshold = settings.get(Shared.THRESHOLD, Double.NaN);
        return new WindowModel(metric, cumulative, shortWindow, longWindow, drift, threshold, Shared.budget(settings));
    }

    private static OptionalDouble parseDrift(String text) {
        if (text.equals("paper")) {
            return OptionalDouble.empty();
        }
        try {
            double drift = Values.number(text);
            if (drift > 0) {
                return OptionalDouble.of(drift);
            }
        } catch (InputException e) {
            throw new InputException("must be a number or 'paper', but is " + Text.quote(text), e);
        }
        throw new InputException("must be above zero, but is " + Text.quote(text));
    }

    private static String name(WindowMetric metric, boolean cumulative) {
        return (cumulative ? "cusum-" : "simple-") + metric.id();
    }

    /** The frames that pass before the first is judged: the paper's M, and enough to learn from if anything is learned. */
    int warmUp() {
        boolean learns = Double.isNaN(drift) || Double.isNaN(threshold);
        return learns ? Math.max(longWindow, shortWindow + AutoSnrDetector.WARM_UP) : longWindow;
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new WindowDetector(this, pages);
    }

    @Override
    public Fingerprint fingerprint() {
        return Fingerprint.of("snr " + name(metric, cumulative)).and(shortWindow, longWindow, drift);
    }

    @Override
    public IncidentRules incidentRules() {
        return new IncidentRules(2 * shortWindow, Duration.ofSeconds(5), null);
    }

    @Override
    public List<String> notes(Channels channels) {
        if (cumulative && metric == WindowMetric.MIN && drift <= 1) {
            return List.of("the metric of cusum-min is about 1 or more on a clean link, so with a drift of "
                    + Text.number(drift) + " its sum climbs to any threshold; leave drift out to learn it");
        } else if (cumulative && metric == WindowMetric.AVG && drift >= 0.5) {
            return List.of("with a drift of " + Text.number(drift) + ", cusum-avg sees only a loss of more than "
                    + Text.number(100 * drift) + "% of the SNR in dB; leave drift out to learn it");
        }
        return List.of();
    }
}
