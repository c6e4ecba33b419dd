package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.IncidentRules;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.state.Pages;
import dev.tocsin.detectors.water.Gauge;
import dev.tocsin.detectors.water.HeldOut;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.Relation;
import dev.tocsin.detectors.water.Relation.Regime;
import dev.tocsin.detectors.water.Relation.Term;
import dev.tocsin.detectors.water.SensorReader;
import dev.tocsin.detectors.water.physical.FilterBank;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tests of a learned plant at one threshold. */
@Internal
public final class RelationModel implements Model {
    /** Every monitor takes this setting. Here it also replaces the times that suit each kind of change. */
    public static final Setting<Duration> NEW_NORMAL_AFTER = Setting.duration(
            "new-normal-after",
            "Close an incident that lasts this long, and take its level as normal. Default: the detector's.");

    /** A history that lacks this share of the rows that a budget needs still counts as long enough. */
    private static final double FORGIVEN = 0.05;

    /** The break of a fixed relation lasts a week of hourly samples before it is the new normal. */
    private static final int LASTING_SAMPLES = 168;

    private static final Duration SHORTEST_LASTING = Duration.ofHours(6);

    final LearnedPlant plant;
    final List<String> names;
    final Channels sensors;
    final List<RelationPredictor> predictors;
    final double threshold;
    /** Each channel's relation with no terms, which is its own range; -1 if it has none. */
    final int[] ranges;
    /** Whether the operator has said when a change is the new normal. */
    final boolean hasChosenTime;
    /** If not, how long any change lasts before it is the new normal. That of a drifting channel may be taken sooner. */
    final long lastingMicros;

    private final Optional<String> warning;

    public RelationModel(LearnedPlant plant, Settings settings) {
        for (Setting<?> setting : List.of(FilterBank.ALPHA, FilterBank.WITHIN)) {
            if (settings.has(setting)) {
                throw setting.error("needs a state-space model; with a fitted model, give false-alarm-every");
            }
        }
        this.plant = plant;
        this.names = plant.names();
        this.sensors = Channels.of(names);
        this.predictors = RelationPredictor.of(plant.relations(), names.size());
        Budget budget = Shared.budget(settings);
        this.threshold =
                settings.get(Shared.THRESHOLD, plant.heldOut().threshold(budget.samples(plant.periodSeconds())));
        this.ranges = new int[names.size()];
        Arrays.fill(ranges, -1);
        IntStream.range(0, predictors.size())
                .filter(relation -> predictors.get(relation).relation.terms().isEmpty())
                .forEach(relation -> ranges[predictors.get(relation).channel] = relation);
        this.hasChosenTime = settings.has(NEW_NORMAL_AFTER);
        this.lastingMicros = Math.max(LASTING_SAMPLES * Micros.of(plant.period()), Micros.of(SHORTEST_LASTING));
        this.warning = settings.has(Shared.THRESHOLD) ? Optional.empty() : tooShort(plant, budget);
    }

    /** A warning, if the history is too short for a budget. */
    public static Optional<String> tooShort(LearnedPlant plant, Budget budget) {
        double period = plant.periodSeconds();
        double samples = budget.samples(period);
        return (1 - FORGIVEN) * samples <= plant.heldOut().longestBudget()
                ? Optional.empty()
                : Optional.of("The history of " + Text.seconds(plant.heldOut().samples() * period)
                        + " is too short for a budget of " + budget + ", so the threshold is extrapolated; fit on "
                        + Text.seconds(HeldOut.HEADROOM * samples * period) + " or more to be sure of it.");
    }

    Optional<String> warning() {
        return warning;
    }

    @Override
    public Detector newDetector(Pages pages, long seed) {
        return new RelationDetector(this, pages);
    }

    @Override
    public Fingerprint fingerprint() {
        Fingerprint sum = Fingerprint.of("water-relations")
                .and((double) Micros.of(plant.period()))
                .and(plant.zone().getId());
        for (Gauge gauge : plant.gauges()) {
            sum = sum.and(gauge.name()).and(gauge.mean());
        }
        for (Relation relation : plant.relations()) {
            sum = sum.and(relation.channel(), relation.constant(), relation.noise(), relation.leastNoise());
            sum = relation.drifts() ? sum.and(relation.drift()) : sum;
            for (Term term : relation.terms()) {
                sum = sum.and(term.form().name()).and(term.source(), term.coefficient());
            }
            for (Regime regime : relation.regimes()) {
                sum = sum.and(regime.condition().name()).and(regime.channel(), regime.then(), regime.otherwise());
            }
        }
        return sum;
    }

    @Override
    public IncidentRules incidentRules() {
        return new IncidentRules(
                MovingWindowTest.QUIET, Duration.ZERO, plant.period().multipliedBy(RelationLevels.MEMORY));
    }

    @Override
    public int stateVersion() {
        return 2;
    }

    @Override
    public @Nullable String refuse(Channels channels) {
        return SensorReader.absent(names, channels).size() < names.size()
                ? null
                : "no channel is one of the model's, which are " + SensorReader.listed(names)
                        + "; fit a model to this plant's history";
    }

    @Override
    public List<String> notes(Channels channels) {
        List<String> notes = new ArrayList<>(SensorReader.ignoredNote(names, channels));
        List<String> absent = SensorReader.absent(names, channels);
        if (!absent.isEmpty()) {
            notes.add("Going on without " + Text.count(absent.size(), "channel") + " of the model: "
                    + SensorReader.listed(absent) + ".");
        }
        warning.ifPresent(notes::add);
        DetectableError.blindNote(plant, threshold).ifPresent(notes::add);
        return notes;
    }
}
