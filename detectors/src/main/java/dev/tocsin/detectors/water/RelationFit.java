package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.water.learned.fit.FitReport;
import dev.tocsin.detectors.water.learned.fit.PlantFit;
import dev.tocsin.detectors.water.learned.fit.TrainingRows;
import dev.tocsin.detectors.water.learned.fit.TrainingSet;
import java.time.ZoneId;
import java.util.List;

/**
 * Learns a {@link LearnedPlant} from attack-free history: {@link #add} every sample, then call {@link #fit}.
 *
 * <p>A channel gets up to three relations. The dynamic one uses the previous sample too, and sees a change the moment it
 * starts. The static one does not, so a lasting offset cannot hide in it. The third is the channel's own range.
 *
 * <p>The history is cut into consecutive folds. Each is tested with relations chosen and fitted on the others, and all
 * limits come from those tests.
 */
public final class RelationFit {
    private final TrainingRows history = new TrainingRows();

    /**
     * A fitted plant.
     *
     * @param report lines that say how well each channel is explained, and what the history can promise
     */
    public record Result(LearnedPlant plant, List<String> report) {}

    /** Takes a sample. Those of different keys are taken as separate stretches of one plant's history. */
    public void add(String key, Sample sample) {
        history.add(key, sample);
    }

    /** Fits the plant, or throws {@link InputException}. The budget changes only the report. */
    public Result fit(ZoneId zone, Budget budget) {
        PlantFit fit = PlantFit.of(new TrainingSet(history), zone);
        return new Result(fit.plant(), new FitReport(fit).lines(budget));
    }
}
