package dev.tocsin.cli;

import dev.tocsin.cli.forward.Printer;
import dev.tocsin.cli.forward.Range;
import dev.tocsin.cli.forward.Stop;
import dev.tocsin.detectors.InputException;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.format.AlertFormat;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Print the alerts that the pipeline has committed.",
        footer = {"%nExamples:", "  tocsin alerts", "  tocsin alerts --from-beginning --to-end --format json"})
final class AlertsCommand implements Callable<Integer> {
    private final Console console;

    @Mixin
    private Connection connection;

    @Option(names = "--from-beginning", description = "Start with the oldest alert, not with the next one raised.")
    private boolean fromBeginning;

    @Option(names = "--to-end", description = "Stop at the current end of the topic, instead of following it.")
    private boolean toEnd;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default), json, ocsf, ecs or cef.")
    private AlertFormat format = AlertFormat.TEXT;

    AlertsCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException {
        if (toEnd && !fromBeginning) {
            throw new InputException("--to-end alone would print nothing; add --from-beginning");
        }
        Cluster cluster = connection.cluster();
        try (Lifetime lifetime = new Lifetime(!toEnd)) {
            Stop stop = lifetime.open(Stop::new);
            stop.guard(() -> Printer.print(cluster, new Range(fromBeginning, toEnd), format, this::print, stop));
        }
        return 0;
    }

    private boolean print(String line) {
        console.result(line);
        return !console.out().checkError();
    }
}
