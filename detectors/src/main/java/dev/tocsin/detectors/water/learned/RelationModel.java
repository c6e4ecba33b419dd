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
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The tests of a learned plant at one threshold. */
@Internal
public final class RelationModel implements Model {
    final LearnedPlant plant;
    final List<String> names;
    final Channels sensors;
    final List<RelationPredictor> predictors;
    final double threshold;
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
        this.warning = settings.has(Shared.THRESHOLD) ? Optional.empty() : tooShort(plant, budget);
    }

    /** A warning, if the history is too short for a budget. */
    public static Optional<String> tooShort(LearnedPlant plant, Budget budget) {
        double period = plant.periodSeconds();
        double samples = budget.samples(period);
        return samples <= plant.heldOut().longestBudget()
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
        return new IncidentRules(MovingWindowTest.QUIET, Duration.ZERO, null);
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
        return notes;
    }
}
