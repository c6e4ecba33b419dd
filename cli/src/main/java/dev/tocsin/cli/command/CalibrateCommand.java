package dev.tocsin.cli.command;

import dev.tocsin.cli.files.FileResources;
import dev.tocsin.cli.files.OutputFile;
import dev.tocsin.cli.flags.SettingFlags;
import dev.tocsin.cli.process.Console;
import dev.tocsin.cli.report.TradeOffPage;
import dev.tocsin.detectors.Calibration;
import dev.tocsin.detectors.Calibrator;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.TradeOff;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Turn a false-alarm budget into a threshold, or a threshold into a budget, with the delay to expect.",
        footer = {
            "%nExamples:",
            "  tocsin calibrate --detector sr --mean 1000 --attack-mean 1020 --dispersion 1 --interval 1s",
            "  tocsin calibrate --detector fma --model example:reservoir --alpha 0.001 --report fma.html"
        })
@Internal
public final class CalibrateCommand implements Callable<Integer>, SettingFlags.Owner {
    private static final String MEASURE = "'tocsin scan --labels FILE --sweep'";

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
            description = "Needed only where kinds share a detector's name and the other flags do not settle it.")
    private @Nullable Kind kind;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default) or json.")
    private CalibrationFormat format = CalibrationFormat.TEXT;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Write an HTML page that draws delay, or missed attacks, against false alarms.")
    private @Nullable Path reportFile;

    public CalibrateCommand(Console console) {
        this.console = console;
    }

    @Override
    public SettingFlags flags() {
        return flags;
    }

    @Override
    public Integer call() throws IOException {
        Settings settings = flags.given();
        DetectorType type = type(settings);
        Calibrator calibrator = calibrator(type);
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

    /** Where kinds share the detector's name, the flags that were given tell which is meant. */
    private DetectorType type(Settings given) {
        List<DetectorType> named = Catalog.all().stream()
                .filter(type -> isOfKind(type) && type.name().equalsIgnoreCase(detector))
                .toList();
        if (named.isEmpty()) {
            List<DetectorType> offered = types.stream().filter(this::isOfKind).toList();
            if (kind != null && offered.isEmpty()) {
                throw new SettingException(
                        "kind", kind.id() + " has no detector that can be calibrated; measure one with " + MEASURE);
            }
            return Names.choose("detector", detector, offered, DetectorType::name);
        }
        DetectorType type = Collections.max(
                named,
                Comparator.comparingInt((DetectorType each) -> SettingFlags.among(given, settingsOf(each.kind()))
                                .names()
                                .size())
                        .thenComparing(each -> each.calibrator() != null));
        if (type.calibrator() == null) {
            throw Monitor.DETECTOR.error(nothingToCalibrate(type));
        }
        if (named.size() > 1) {
            console.say(
                    "calibrating the " + type.kind().id() + " detector '" + type.name() + "'; --kind chooses another");
        }
        return type;
    }

    private boolean isOfKind(DetectorType type) {
        return kind == null || type.kind() == kind;
    }

    private List<Setting<?>> settingsOf(Kind wanted) {
        return types.stream()
                .filter(type -> type.kind() == wanted)
                .flatMap(type -> calibrator(type).settings().stream())
                .toList();
    }

    private String nothingToCalibrate(DetectorType type) {
        String others = types.stream()
                .filter(other -> other.kind() == type.kind())
                .map(DetectorType::name)
                .collect(Collectors.joining(", "));
        return "the " + type.kind().id() + " detector '" + type.name()
                + "' has no theory to calibrate; measure it with " + MEASURE
                + (others.isEmpty() ? "" : ", or calibrate one of: " + others);
    }

    private static Calibrator calibrator(DetectorType type) {
        return Objects.requireNonNull(type.calibrator());
    }
}
