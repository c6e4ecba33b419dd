package dev.tocsin.topology.backlog;

import dev.tocsin.detectors.Internal;
import dev.tocsin.topology.Brokers;
import dev.tocsin.topology.config.KafkaSettings;
import dev.tocsin.topology.config.MonitorConfig;
import dev.tocsin.topology.processor.TopologyBuilder;
import dev.tocsin.topology.store.Vigil;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the brokers once a second how far behind the pipeline is, which also shows that they can be reached. */
@Internal
public final class BacklogWatcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BacklogWatcher.class);
    private static final int TIMEOUT_MILLIS = 5000;

    private final Admin admin;
    private final String group;
    private final AbortedTailProbe emptyTails;
    /** Inputs come before the repartition topics that they feed. */
    private final Map<String, Backlog> backlogs = new LinkedHashMap<>();

    private final Map<String, String> feeders = new HashMap<>();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "tocsin-backlog");
        thread.setDaemon(true);
        return thread;
    });

    private volatile long sinceMillis;
    private volatile long answeredMillis;
    private volatile boolean reachable = true;

    public BacklogWatcher(Admin admin, KafkaSettings kafka, String applicationId, List<MonitorConfig> monitors) {
        this.emptyTails = new AbortedTailProbe(kafka);
        this.admin = admin;
        this.group = applicationId;
        monitors.forEach(monitor -> backlogs.putIfAbsent(monitor.topic(), new Backlog()));
        for (MonitorConfig monitor : monitors) {
            String watched = TopologyBuilder.watchedTopic(applicationId, monitor);
            if (backlogs.putIfAbsent(watched, new Backlog()) == null) {
                feeders.put(watched, monitor.topic());
            }
        }
    }

    /** Starts once the pipeline has made its repartition topics. */
    public void start() {
        timer.execute(this::poll);
    }

    private void poll() {
        long began = System.currentTimeMillis();
        try {
            update(began);
            answeredMillis = System.currentTimeMillis();
            if (!reachable) {
                LOG.info("Kafka answers again");
            }
            reachable = true;
        } catch (KafkaException e) {
            if (reachable && !timer.isShutdown()) {
                LOG.warn("Kafka does not answer; nothing is lost meanwhile: {}", e.getMessage());
            }
            reachable = false;
        }
        if (!timer.isShutdown()) {
            Future<?> unused = timer.schedule(this::poll, 1, TimeUnit.SECONDS);
        }
    }

    private void update(long began) {
        List<TopicPartition> partitions = Brokers.await(
                        admin.describeTopics(backlogs.keySet(), new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
                                .allTopicNames())
                .values()
                .stream()
                .flatMap(topic ->
                        topic.partitions().stream().map(part -> new TopicPartition(topic.name(), part.partition())))
                .toList();
        Map<String, Long> fedThrough = new HashMap<>();
        feeders.forEach((topic, feeder) -> fedThrough.put(topic, backlog(feeder).throughMillis()));
        Map<TopicPartition, Long> ends = offsets(partitions, OffsetSpec.latest());
        Map<TopicPartition, Long> done = offsets(partitions, OffsetSpec.earliest());
        Brokers.await(admin.listConsumerGroupOffsets(
                                group, new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MILLIS))
                        .partitionsToOffsetAndMetadata())
                .forEach((partition, committed) ->
                        done.merge(partition, committed == null ? 0 : committed.offset(), Math::max));
        emptyTails.skip(done, ends);
        // After a pause of this process or of the brokers, producers need time to come back too.
        if (!reachable || System.currentTimeMillis() - answeredMillis > TIMEOUT_MILLIS) {
            sinceMillis = System.currentTimeMillis();
        }
        backlogs.forEach((topic, backlog) -> {
            Map<TopicPartition, Long> own = new HashMap<>(ends);
            own.keySet().removeIf(partition -> !partition.topic().equals(topic));
            backlog.update(fedThrough.getOrDefault(topic, began), own, done);
        });
    }

    private Map<TopicPartition, Long> offsets(List<TopicPartition> partitions, OffsetSpec which) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        Brokers.await(admin.listOffsets(
                                partitions.stream().collect(Collectors.toMap(Function.identity(), partition -> which)),
                                new ListOffsetsOptions(IsolationLevel.READ_UNCOMMITTED).timeoutMs(TIMEOUT_MILLIS))
                        .all())
                .forEach((partition, found) -> offsets.put(partition, found.offset()));
        return offsets;
    }

    private Backlog backlog(String topic) {
        return Objects.requireNonNull(backlogs.get(topic));
    }

    public Vigil vigil(String topic) {
        long through = backlog(topic).throughMillis();
        return new Vigil(sinceMillis, through);
    }

    /** The time before which every record of every topic has been processed and committed. */
    public long throughMillis() {
        return backlogs.values().stream()
                .mapToLong(Backlog::throughMillis)
                .min()
                .orElseThrow();
    }

    /** The records not yet processed, by topic. */
    public Map<String, Long> lags() {
        Map<String, Long> lags = new TreeMap<>();
        backlogs.forEach((topic, backlog) -> lags.put(topic, backlog.lag()));
        return lags;
    }

    public boolean isReachable() {
        return reachable;
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
