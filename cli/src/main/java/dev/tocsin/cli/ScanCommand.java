package dev.tocsin.cli;

import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.format.AlertFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description =
                "Backtest a detector on trace files, with no broker. The alerts are those that the pipeline would raise.",
        footer = {
            "%nExamples:",
            "  tocsin scan uplink.csv --kind packet-rate --false-alarm-every 30d",
            "  tocsin scan counters.csv.gz --kind packet-rate --key-column port --value-column packets --counter"
        })
final class ScanCommand implements Callable<Integer>, SettingFlags.Owner {
    private static final int MOST_NAMED = 5;

    private final Console console;
    private final SettingFlags flags = MonitorFlags.flags();

    @Mixin
    private TraceFiles traces;

    @Mixin
    private MonitorFlags monitorFlags;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default), json, ocsf, ecs or cef.")
    private AlertFormat format = AlertFormat.TEXT;

    @Option(names = "--every-alarm", description = "Print each raw alarm, with the state ALARM, in place of incidents.")
    private boolean everyAlarm;

    private long incidents;

    ScanCommand(Console console) {
        this.console = console;
    }

    @Override
    public SettingFlags flags() {
        return flags;
    }

    @Override
    public Integer call() {
        Settings given = monitorFlags.settings(flags.given());
        MonitorConfig monitor = MonitorFlags.build(given);
        SeriesListener printer = new Printer(monitor.techniques());
        Backtest backtest = new Backtest(monitor, key -> printer);
        console.say(traces.read(console, given, false, backtest).summary());
        summarise(backtest);
        return 0;
    }

    private void summarise(Backtest backtest) {
        List<String> learning = backtest.neverWatched();
        if (!learning.isEmpty()) {
            console.say(Text.count(learning.size(), "series")
                    + " never left the warm-up, so nothing in them could be found: "
                    + learning.stream().limit(MOST_NAMED).map(Text::quote).collect(Collectors.joining(", "))
                    + (learning.size() > MOST_NAMED ? " and others" : ""));
        }
        int open = backtest.stillOpen();
        console.say(Text.count(incidents, "incident") + (open > 0 ? ", " + open + " still open at the end" : ""));
    }

    private final class Printer implements SeriesListener {
        private final List<String> techniques;

        Printer(List<String> techniques) {
            this.techniques = techniques;
        }

        @Override
        public void alert(Alert alert) {
            incidents += alert.state() == Alert.State.OPENED ? 1 : 0;
            if (everyAlarm == (alert.state() == Alert.State.ALARM)) {
                console.result(format.format(alert, techniques));
            }
        }

        @Override
        public boolean wantsEveryAlarm() {
            return everyAlarm;
        }
    }
}
