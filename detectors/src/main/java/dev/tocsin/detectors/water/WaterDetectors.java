package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import dev.tocsin.detectors.water.learned.RelationCalibrator;
import dev.tocsin.detectors.water.learned.RelationModel;
import dev.tocsin.detectors.water.physical.FilterBank;
import dev.tocsin.detectors.water.physical.ParityCalibrator;
import dev.tocsin.detectors.water.physical.ParityModel;
import dev.tocsin.detectors.water.physical.StoppingRule;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Registers this package's detectors. */
public final class WaterDetectors {
    private static final String AUTO = "auto";

    private WaterDetectors() {}

    public static List<DetectorType> types() {
        List<DetectorType> types = new ArrayList<>();
        types.add(type(
                AUTO,
                "Tests the relations that fit learned from history; with a state-space model, runs fma.",
                StoppingRule.FMA));
        for (StoppingRule rule : StoppingRule.values()) {
            types.add(type(rule.id, rule.summary, rule));
        }
        return List.copyOf(types);
    }

    private static DetectorType type(String name, String summary, StoppingRule rule) {
        ByPlant byPlant = new ByPlant(name, rule);
        List<Setting<?>> settings = new ArrayList<>(FilterBank.settings(rule));
        if (name.equals(AUTO)) {
            settings.add(RelationModel.NEW_NORMAL_AFTER);
        }
        return new DetectorType(Kind.WATER, name, summary, settings, byPlant, byPlant);
    }

    /** Builds or calibrates the test that suits the model file. */
    private record ByPlant(String name, StoppingRule rule) implements DetectorType.Factory, Calibrator {
        @Override
        public Model build(Settings settings, Resources resources) {
            Plant plant = load(settings, resources);
            if (plant instanceof LearnedPlant learned) {
                return new RelationModel(learned, settings);
            }
            FilterBank bank = bank(plant);
            return new ParityModel(bank, bank.limits(settings, resources));
        }

        @Override
        public List<Setting<?>> settings() {
            return Stream.concat(FilterBank.settings(rule).stream(), ParityCalibrator.SETTINGS.stream())
                    .toList();
        }

        @Override
        public Calibration calibrate(Settings settings, Resources resources) {
            Plant plant = load(settings, resources);
            return plant instanceof LearnedPlant learned
                    ? new RelationCalibrator(learned, settings).calibrate()
                    : new ParityCalibrator(bank(plant), settings, resources).calibrate();
        }

        @Override
        public TradeOff tradeOff(Settings settings, Resources resources) {
            Plant plant = load(settings, resources);
            return plant instanceof LearnedPlant learned
                    ? new RelationCalibrator(learned, settings).tradeOff()
                    : new ParityCalibrator(bank(plant), settings, resources).tradeOff();
        }

        private Plant load(Settings settings, Resources resources) {
            Plant plant = resources.load(
                    Kind.WATER,
                    settings.require(
                            Shared.MODEL,
                            "for water: make one from attack-free history with 'tocsin fit FILE --kind water --out"
                                    + " plant.yaml', or write the plant's matrices as in examples/reservoir.yaml"));
            if (plant instanceof LearnedPlant && !name.equals(AUTO)) {
                throw Shared.MODEL.error("was fitted to history, but " + name
                        + " needs a state-space model with named attacks; use the detector auto");
            }
            return plant;
        }

        private FilterBank bank(Plant plant) {
            if (plant instanceof PhysicalPlant physical) {
                return new FilterBank(physical, rule);
            }
            throw Shared.MODEL.error("is not a model of a water system");
        }
    }
}
