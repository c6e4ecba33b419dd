package dev.tocsin.detectors.water.learned;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibration.Figure;
import dev.tocsin.detectors.Calibration.Row;
import dev.tocsin.detectors.Calibration.Table;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.water.HeldOut;
import dev.tocsin.detectors.water.LearnedPlant;
import dev.tocsin.detectors.water.physical.ParityCalibrator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Says what a threshold means for a learned plant: its false alarms on the history, and the errors that it notices. */
@Internal
public final class RelationCalibrator {
    private final RelationModel model;
    private final LearnedPlant plant;

    public RelationCalibrator(LearnedPlant plant, Settings settings) {
        for (Setting<?> setting : ParityCalibrator.SETTINGS) {
            if (settings.has(setting)) {
                throw setting.error("needs a state-space model, because a fitted model knows no attack's shape");
            }
        }
        this.model = new RelationModel(plant, settings);
        this.plant = plant;
    }

    public Calibration calibrate() {
        HeldOut heldOut = plant.heldOut();
        double threshold = model.threshold;
        double samples = heldOut.meanSamples(threshold);
        List<String> sentences = new ArrayList<>(List.of("At the threshold " + Text.number(threshold)
                + ", data like the history raise a false alarm about once in "
                + Text.seconds(samples * plant.periodSeconds())
                + "; the " + Text.seconds(heldOut.samples() * plant.periodSeconds()) + " held out from the fit raised "
                + heldOut.alarms(threshold) + "."));
        model.warning().ifPresent(sentences::add);
        DetectableError.blindNote(plant, threshold).ifPresent(sentences::add);
        List<Row> rows = IntStream.range(0, model.names.size())
                .filter(channel -> plant.relations().stream().anyMatch(relation -> relation.channel() == channel))
                .mapToObj(channel -> new Row(model.names.get(channel), errors(channel)))
                .toList();
        return new Calibration(
                sentences,
                List.of(
                        new Figure("threshold", "Threshold", threshold),
                        new Figure("arl", "Mean samples to a false alarm", samples),
                        new Figure("heldOutAlarms", "False alarms on held-out history", (double)
                                heldOut.alarms(threshold))),
                List.of(new Table(
                        "channels",
                        "The error that typically alarms at once, and if it lasts, in each channel's units",
                        rows)));
    }

    public TradeOff tradeOff() {
        List<TradeOff.Point> points = new ArrayList<>();
        for (double days = 1; days < 1000; days *= 3) {
            double threshold = plant.heldOut().threshold(days * 86_400 / plant.periodSeconds());
            double[] sigmas = plant.relations().stream()
                    .mapToDouble(relation -> relation.tails().get(0).limit(threshold))
                    .sorted()
                    .toArray();
            points.add(new TradeOff.Point(days, sigmas[sigmas.length / 2], threshold));
        }
        return new TradeOff(
                "Sensitivity against the budget",
                "Budget: days between false alarms",
                "Error that alarms at once (standard deviations, median relation)",
                List.of(new TradeOff.Curve("auto", points)));
    }

    private List<Figure> errors(int channel) {
        DetectableError error = DetectableError.of(plant, channel, model.threshold);
        return List.of(
                new Figure("suddenError", "Sudden error", error.sudden()),
                new Figure("lastingError", "Lasting error", error.lasting()));
    }
}
