package dev.tocsin.benchmarks;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.topology.Pipeline;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.config.Config;
import dev.tocsin.topology.config.Deployment;
import dev.tocsin.topology.config.MonitorConfig;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;

/** The process that is measured: Tocsin's pipeline, or a Streams topology that only reads the same topic. */
public final class Measured {
    private Measured() {}

    /** Takes the mode, the kind, the topic, the cluster's ports, a folder for state and the records to expect. */
    public static void main(String[] args) throws IOException, InterruptedException {
        Kind kind = Kind.of(args[1]);
        String topic = args[2];
        Cluster cluster = cluster(Integer.parseInt(args[3]), Integer.parseInt(args[4]), topic);
        long records = Long.parseLong(args[6]);
        if (args[0].equals("read-only")) {
            readOnly(cluster, topic, args[5], records);
            return;
        }
        MonitorConfig monitor = MonitorConfig.of(
                Workload.monitor(kind).and(Settings.of("kind", kind.id(), "name", "m", "topic", topic)),
                Workload.EXAMPLES);
        long began = System.nanoTime();
        try (Pipeline pipeline = Pipeline.start(
                cluster, new Deployment(topic, Path.of(args[5]), 1, "127.0.0.1", null), List.of(monitor))) {
            if (records > 0) {
                measure(pipeline.tally(monitor)::records, records);
            } else {
                while (pipeline.whyNotReady().isPresent()) {
                    Thread.sleep(5);
                }
                ChildJvm.report((System.nanoTime() - began) / 1e9);
            }
            ChildJvm.awaitDismissal();
        }
    }

    static Cluster cluster(int kafkaPort, int registryPort, String topic) {
        String yaml =
                "{kafka: {bootstrap-servers: '127.0.0.1:%d'}, registry: {url: 'http://127.0.0.1:%d'}, topics: {alerts: %s.alerts}}";
        return new Config(
                        Yaml.parse("the benchmark", yaml.formatted(kafkaPort, registryPort, topic)),
                        Path.of(""),
                        name -> null)
                .cluster(null);
    }

    private static void readOnly(Cluster cluster, String topic, String stateDir, long records)
            throws InterruptedException {
        LongAdder read = new LongAdder();
        StreamsBuilder builder = new StreamsBuilder();
        builder.stream(topic, Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
                .foreach((key, value) -> read.increment());
        Properties properties = new Properties();
        properties.putAll(Map.of(
                StreamsConfig.BOOTSTRAP_SERVERS_CONFIG,
                cluster.kafka().bootstrapServers(),
                StreamsConfig.APPLICATION_ID_CONFIG,
                topic + "-read-only",
                StreamsConfig.STATE_DIR_CONFIG,
                stateDir,
                StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
                StreamsConfig.EXACTLY_ONCE_V2,
                StreamsConfig.MAX_TASK_IDLE_MS_CONFIG,
                "-1"));
        try (KafkaStreams streams = new KafkaStreams(builder.build(), properties)) {
            streams.start();
            measure(read::sum, records);
        }
    }

    /** Reports records a second, processor microseconds a record and heap. Only the last third is timed: by then the code is compiled and the series have learned. */
    private static void measure(LongSupplier done, long records) throws InterruptedException {
        long from = await(done, records * 2 / 3);
        long began = System.nanoTime();
        Duration cpu = cpu();
        long timed = await(done, records) - from;
        double seconds = (System.nanoTime() - began) / 1e9;
        double cpuMicros = cpu().minus(cpu).toNanos() / 1e3;
        ManagementFactory.getMemoryMXBean().gc();
        ChildJvm.report(timed / seconds, cpuMicros / timed, (double)
                ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }

    private static long await(LongSupplier done, long records) throws InterruptedException {
        while (done.getAsLong() < records) {
            Thread.sleep(5);
        }
        return done.getAsLong();
    }

    private static Duration cpu() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }
}
