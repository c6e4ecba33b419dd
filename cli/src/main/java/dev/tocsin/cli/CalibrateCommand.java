package dev.tocsin.cli;

import dev.tocsin.cli.report.TradeOffPage;
import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Turn a false-alarm budget into a threshold, or a threshold into a budget, with the delay to expect.",
        footer = {
            "%nExample:",
            "  tocsin calibrate --detector sr --mean 1000 --attack-mean 1020 --dispersion 1 --interval 1s --false-alarm-every 7d"
        })
final class CalibrateCommand implements Callable<Integer>, SettingFlags.Owner {
    private final Console console;
    private final List<DetectorType> types =
            Catalog.all().stream().filter(type -> type.calibrator() != null).toList();
    private final SettingFlags flags =
            new SettingFlags().offerDetectors(types, type -> calibrator(type).settings());

    @Option(
            names = "--detector",
            paramLabel = "NAME",
            required = true,
            description = "One of the detectors listed below.")
    private String detector = "";

    @Option(
            names = "--kind",
            paramLabel = "KIND",
            description = "Needed only where kinds share a detector's name; the first listed is the default.")
    private @Nullable Kind kind;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default) or json.")
    private CalibrationFormat format = CalibrationFormat.TEXT;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Write an HTML page that draws delay, or missed attacks, against false alarms.")
    private @Nullable Path reportFile;

    CalibrateCommand(Console console) {
        this.console = console;
    }

    @Override
    public SettingFlags flags() {
        return flags;
    }

    @Override
    public Integer call() throws IOException {
        DetectorType type = type();
        Calibrator calibrator = calibrator(type);
        Settings settings = flags.given();
        settings.check(calibrator.settings(), "the calibration of '" + type.name() + "'");
        if (reportFile != null) {
            OutputFile.check(reportFile, settings.all(Shared.MODEL));
        }
        Resources resources = new FileResources();
        Calibration calibration = calibrator.calibrate(settings, resources);
        console.result(format.format(type, calibration));
        if (reportFile != null) {
            TradeOff tradeOff = calibrator.tradeOff(settings, resources);
            OutputFile.write(reportFile, out -> TradeOffPage.write(out, calibration, tradeOff));
            console.say("wrote the report to " + reportFile);
        }
        return 0;
    }

    private DetectorType type() {
        Predicate<DetectorType> ofKind = type -> kind == null || type.kind() == kind;
        List<DetectorType> candidates = types.stream().filter(ofKind).toList();
        Predicate<DetectorType> named = type -> type.name().equalsIgnoreCase(detector);
        if (candidates.stream().noneMatch(named) && Catalog.all().stream().anyMatch(ofKind.and(named))) {
            throw Monitor.DETECTOR.error(
                    Text.quote(detector) + " sets its thresholds from each series, so there is nothing to"
                            + " calibrate beforehand; backtest it with 'tocsin scan --labels'");
        }
        return Names.choose("detector", detector, candidates, DetectorType::name);
    }

    private static Calibrator calibrator(DetectorType type) {
        return Objects.requireNonNull(type.calibrator());
    }
}
