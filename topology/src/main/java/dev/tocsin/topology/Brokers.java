package dev.tocsin.topology;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.topology.config.Cluster;
import dev.tocsin.topology.config.KafkaSettings;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A checked connection to the brokers, for making sure of topics. Whatever fails does so in one line. */
public final class Brokers implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Brokers.class);
    private static final int CONNECT_MILLIS = 5000;

    /** The largest record that Tocsin writes. */
    static final int LARGEST_RECORD_BYTES = 8 << 20;

    private static final int USUAL_RECORD_BYTES = 1 << 20;

    private final Cluster cluster;
    private final Admin admin;

    private Brokers(Cluster cluster, Admin admin) {
        this.cluster = cluster;
        this.admin = admin;
    }

    /** Connects, or fails within seconds. */
    public static Brokers connect(Cluster cluster) {
        String where = "Kafka at " + cluster.kafka().bootstrapServers();
        Admin admin;
        try {
            admin = Admin.create(cluster.kafka().client("admin"));
        } catch (KafkaException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);

            throw new PipelineException("cannot connect to " + where + ": "
                    + KafkaSettings.withoutSecrets(String.valueOf(cause.getMessage())));
        }
        try {
            await(admin.describeCluster(new DescribeClusterOptions().timeoutMs(CONNECT_MILLIS))
                    .clusterId());
            return new Brokers(cluster, admin);
        } catch (KafkaException e) {
            admin.close(Duration.ZERO);
            throw new PipelineException(
                    e instanceof AuthenticationException
                            ? where + " refused the connection: " + e.getMessage()
                            : "cannot reach " + where + " within " + CONNECT_MILLIS / 1000
                                    + " s; check the address and security.protocol,"
                                    + " or start a local broker with 'tocsin run --embedded'");
        }
    }

    /** Creates the input topics that are missing, if that is allowed; with {@code dryRun}, only checks that it could. */
    public void ensureInputs(Collection<String> topics, boolean dryRun) {
        topics.forEach(topic ->
                ensure(new NewTopic(topic, Optional.of(cluster.topics().partitions()), Optional.empty()), dryRun));
    }

    /** An output has one partition, so that a reader sees one order. Alerts are few, so they are kept for a year, and uncompressed for readers that have no codec. */
    void ensureOutputs(boolean dryRun) {
        for (String topic : cluster.topics().outputs()) {
            ensure(
                    new NewTopic(topic, Optional.of(1), Optional.empty())
                            .configs(
                                    topic.equals(cluster.topics().deadLetters())
                                            ? Map.of(
                                                    TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                                                    Integer.toString(LARGEST_RECORD_BYTES))
                                            : Map.of(
                                                    TopicConfig.RETENTION_MS_CONFIG,
                                                    Long.toString(
                                                            Duration.ofDays(365).toMillis()),
                                                    TopicConfig.COMPRESSION_TYPE_CONFIG,
                                                    "uncompressed")),
                    dryRun);
        }
    }

    private void ensure(NewTopic topic, boolean dryRun) {
        try {
            if (exists(topic.name())) {
                return;
            }
            if (!cluster.topics().create()) {
                throw new PipelineException("the topic " + topic.name()
                        + " does not exist; create it, or allow that with 'create: true' under topics");
            }
            await(admin.createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(dryRun))
                    .all());
            LOG.info(
                    "{} the topic {}, with {}",
                    dryRun ? "A run would create" : "Created",
                    topic.name(),
                    Text.count(topic.numPartitions(), "partition"));
        } catch (TopicExistsException e) {
            LOG.debug("Another process has just created {}", topic.name());
        } catch (KafkaException e) {
            throw new PipelineException(
                    "the topic " + topic.name() + " can be neither found nor created: " + e.getMessage());
        }
    }

    private boolean exists(String topic) {
        try {
            await(admin.describeTopics(List.of(topic)).allTopicNames());
            return true;
        } catch (UnknownTopicOrPartitionException e) {
            return false;
        }
    }

    /** The largest record that a topic takes; Kafka's default where we may not ask. */
    int largestRecordBytes(String topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        try {
            String limit = await(Objects.requireNonNull(
                            admin.describeConfigs(List.of(resource)).values().get(resource)))
                    .get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG)
                    .value();
            return Math.min(LARGEST_RECORD_BYTES, Integer.parseInt(limit));
        } catch (KafkaException e) {
            return USUAL_RECORD_BYTES;
        }
    }

    Admin admin() {
        return admin;
    }

    /** The result of a request, or its own failure. */
    @Internal
    public static <T> T await(KafkaFuture<T> request) {
        try {
            return request.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
        } catch (InterruptedException e) {
            throw new org.apache.kafka.common.errors.InterruptException(e);
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
