package dev.tocsin.cli.command;

import dev.tocsin.cli.files.TraceFiles;
import dev.tocsin.cli.files.TraceReadLog;
import dev.tocsin.cli.flags.SettingFlags;
import dev.tocsin.cli.process.Console;
import dev.tocsin.detectors.Internal;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.traces.table.TableWriter;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Print the measurements of a trace as they are read, as clean CSV.",
        footer = {"%nExample:", "  tocsin convert capture.pcapng --kind packet-rate --interval 10s"})
@Internal
public final class ConvertCommand implements Callable<Integer>, SettingFlags.Owner {
    private final Console console;
    private final SettingFlags flags = TraceFiles.flags();

    @Mixin
    private TraceFiles traces;

    public ConvertCommand(Console console) {
        this.console = console;
    }

    @Override
    public SettingFlags flags() {
        return flags;
    }

    @Override
    public Integer call() throws IOException {
        TableWriter table = new TableWriter(console.out(), MonitorConfig.kindOf(flags.given()));
        traces.beforeWaiting(table::flush);
        TraceReadLog reading = traces.readMeasurements(console, flags.given(), true, table);
        table.flush();
        console.say(reading.summary());
        return 0;
    }
}
