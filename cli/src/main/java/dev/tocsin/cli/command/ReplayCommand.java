package dev.tocsin.cli.command;

import dev.tocsin.cli.files.TraceFiles;
import dev.tocsin.cli.flags.ConnectionFlags;
import dev.tocsin.cli.flags.SettingFlags;
import dev.tocsin.cli.process.Console;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.topology.Publisher;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.config.TopicSettings;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Publish trace files to Kafka, for a running pipeline to watch.",
        footer = {"%nExample:", "  tocsin replay uplink.csv --kind packet-rate --speed 60 --key-prefix second-try/"})
@Internal
public final class ReplayCommand implements Callable<Integer>, SettingFlags.Owner {
    private final Console console;
    private final SettingFlags flags = TraceFiles.flags();

    @Mixin
    private TraceFiles traces;

    @Mixin
    private ConnectionFlags connection;

    @Option(
            names = "--topic",
            paramLabel = "TOPIC",
            description = "Where to publish. Default: the topic of the kind's monitor.")
    private @Nullable String topic;

    @Option(
            names = "--speed",
            paramLabel = "X",
            description = "Keep the trace's own pace, this many times faster. Default: flat out.")
    private double speed = Double.POSITIVE_INFINITY;

    @Option(
            names = "--key-prefix",
            paramLabel = "TEXT",
            description =
                    "Put this before every key. A series refuses times that it has passed, so a second replay needs new keys.")
    private String keyPrefix = "";

    private long lastMicros = Long.MIN_VALUE;
    private long dueNanos;
    private long published;

    public ReplayCommand(Console console) {
        this.console = console;
    }

    @Override
    public SettingFlags flags() {
        return flags;
    }

    @Override
    public Integer call() {
        if (!(speed > 0)) {
            throw new SettingException("speed", "must be above zero");
        }
        Settings given = flags.given();
        Kind kind = MonitorConfig.kindOf(given);
        traces.requireFiles();
        String target = topic == null
                ? connection.config().inputTopic(kind)
                : Settings.of("topic", topic).require(TopicSettings.topic("topic"), "");
        try (Publisher publisher = new Publisher(connection.cluster(), kind, target)) {
            console.say(traces.readMeasurements(console, given, false, (key, sample) -> {
                        keepPace(sample.timeMicros());
                        publisher.publish(keyPrefix + key, sample);
                        published++;
                    })
                    .summary());
        }
        console.say("published " + Text.count(published, "measurement") + " to " + target);
        return 0;
    }

    /** The pace follows the trace's steps forward, so files and keys that start over in time are paced too. */
    private void keepPace(long timeMicros) {
        if (Double.isInfinite(speed)) {
            return;
        }
        boolean first = lastMicros == Long.MIN_VALUE;
        dueNanos =
                first ? System.nanoTime() : dueNanos + (long) (Math.max(0, timeMicros - lastMicros) * 1000.0 / speed);
        lastMicros = timeMicros;
        for (long wait; (wait = dueNanos - System.nanoTime()) > 0; ) {
            LockSupport.parkNanos(wait);
        }
    }
}
