package dev.tocsin.cli.command;

import dev.tocsin.cli.files.OutputFile;
import dev.tocsin.cli.files.TraceFiles;
import dev.tocsin.cli.flags.SettingFlags;
import dev.tocsin.cli.process.Console;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.traces.Fitter;
import dev.tocsin.traces.Kinds;
import dev.tocsin.traces.MeasurementSink;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Learn a model from attack-free history, for scan and the pipeline to use as their model.",
        footer = {"%nExample:", "  tocsin fit last-year.csv --kind water --ignore-column operator_note --out town.yaml"
        })
@Internal
public final class FitCommand implements Callable<Integer>, SettingFlags.Owner {
    private final Console console;
    private final SettingFlags flags = TraceFiles.flags();

    @Mixin
    private TraceFiles traces;

    @Option(names = "--out", paramLabel = "FILE", required = true, description = "The model file to write.")
    private Path out = Path.of("");

    private int passes;

    public FitCommand(Console console) {
        this.console = console;
        Kinds.all()
                .forEach((kind, support) ->
                        support.fitter().ifPresent(fitter -> flags.offer(kind.id(), fitter.settings())));
    }

    @Override
    public SettingFlags flags() {
        return flags;
    }

    @Override
    public Integer call() throws IOException {
        Kind kind = MonitorConfig.kindOf(flags.given());
        Fitter fitter = Kinds.of(kind)
                .fitter()
                .orElseThrow(() -> new InputException(kind.id()
                        + " needs no fit: its detectors learn each series as it runs. Use fit for grid and water"));
        Settings given = flags.given();
        Settings settings = TraceFiles.rest(given, fitter.settings());
        settings.check(fitter.settings(), "a fit of " + kind.id());
        OutputFile.check(out, traces.files());
        Fitter.Fit fit = fitter.fit(settings, sink -> read(given, sink));
        OutputFile.write(out, file -> file.write(fit.modelFile()));
        fit.report().forEach(line -> console.result(Text.printable(line)));
        console.say("wrote the model to " + out + "; use it with --model");
        return 0;
    }

    /** Only the first pass reports what it reads. */
    private void read(Settings given, MeasurementSink sink) {
        if (passes++ > 0 && !traces.files().stream().allMatch(file -> Files.isRegularFile(Path.of(file)))) {
            throw new InputException("this fit reads its history more than once, so it needs files rather than a pipe");
        }
        Console voice = passes == 1 ? console : new Console(console.out(), new PrintWriter(Writer.nullWriter()), false);
        voice.say(traces.readMeasurements(voice, given, false, sink).summary());
    }
}
