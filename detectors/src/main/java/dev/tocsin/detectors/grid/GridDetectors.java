package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.grid.auto.AutoGridCalibrator;
import dev.tocsin.detectors.grid.auto.AutoGridModel;
import dev.tocsin.detectors.grid.glrt.Glrt;
import dev.tocsin.detectors.grid.glrt.GlrtCalibrator;
import dev.tocsin.detectors.grid.meter.MeterCusum;
import dev.tocsin.detectors.grid.meter.MeterCusumCalibrator;
import dev.tocsin.detectors.grid.rao.RaoCusum;
import dev.tocsin.detectors.grid.rao.RaoCusumCalibrator;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Shared;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Registers this package's detectors. */
public final class GridDetectors {
    private static final List<Setting<?>> COMMON = List.of(
            Shared.MODEL,
            GridSettings.METER_NOISE,
            GridSettings.WARM_UP,
            Shared.FALSE_ALARM_EVERY,
            Shared.EXPECTED_KEYS);

    private GridDetectors() {}

    public static List<DetectorType> types() {
        return List.of(
                new DetectorType(
                        Kind.GRID,
                        "auto",
                        "Bias, ramps, noise and switching, on AC or DC readings, at a noise level that it learns.",
                        COMMON,
                        (settings, resources) -> AutoGridModel.of(settings, GridSettings.source(settings, resources)),
                        new AutoGridCalibrator()),
                new DetectorType(
                        Kind.GRID,
                        "rao-cusum",
                        "A CUSUM of the weighted sum of squared residuals.",
                        commonAnd(Shared.THRESHOLD, GridSettings.DRIFT),
                        (settings, resources) -> RaoCusum.model(settings, GridSettings.source(settings, resources)),
                        new RaoCusumCalibrator()),
                new DetectorType(
                        Kind.GRID,
                        "meter-cusum",
                        "A CUSUM on each meter's normalised residual.",
                        commonAnd(Shared.THRESHOLD, GridSettings.METER_SHIFT),
                        (settings, resources) -> MeterCusum.model(settings, GridSettings.source(settings, resources)),
                        new MeterCusumCalibrator()),
                new DetectorType(
                        Kind.GRID,
                        "glrt",
                        "A likelihood ratio test for added noise, with no noise level given.",
                        commonAnd(
                                Shared.THRESHOLD,
                                GridSettings.STRATEGY,
                                GridSettings.THRESHOLDS,
                                GridSettings.THRESHOLD_RUNS,
                                GridSettings.GROUP_SIZE,
                                GridSettings.CANDIDATES),
                        (settings, resources) ->
                                Glrt.model(settings, GridSettings.source(settings, resources), resources),
                        new GlrtCalibrator()));
    }

    private static List<Setting<?>> commonAnd(Setting<?>... own) {
        return Stream.concat(COMMON.stream(), Arrays.stream(own)).toList();
    }
}
