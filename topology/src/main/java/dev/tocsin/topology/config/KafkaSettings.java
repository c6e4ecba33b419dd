package dev.tocsin.topology.config;

import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.schemas.yaml.Yaml;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How to reach Kafka.
 *
 * @param properties passed to every client as they are; they may hold secrets
 */
public record KafkaSettings(String bootstrapServers, Map<String, String> properties) {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaSettings.class);

    private static final Setting<String> SERVERS = Setting.text("bootstrap-servers", "HOST:PORT", "The brokers.")
            .requiring(KafkaSettings::isAddress, "must be HOST:PORT")
            .repeatable();

    private static final Pattern CLIENT_PREFIX =
            Pattern.compile("^(?:(?:main|restore|global)\\.)?(?:consumer|producer|admin)\\.");

    /** The properties that exactly-once processing rests on, or that have a key of their own. */
    private static final Map<String, String> RESERVED = Map.of(
            "bootstrap.servers", "write it as bootstrap-servers, directly under kafka",
            "application.id", "write it as application-id, at the top of the file",
            "state.dir", "write it as state-dir, at the top of the file",
            "num.stream.threads", "write it as threads, at the top of the file",
            "processing.guarantee", "Tocsin always runs exactly once",
            "isolation.level", "Tocsin always reads committed records only",
            "enable.auto.commit", "Tocsin commits for itself",
            "transactional.id", "Kafka Streams chooses it",
            "group.id", "the group is the application-id");

    public KafkaSettings {
        properties = Map.copyOf(properties);
    }

    static KafkaSettings read(Yaml section, Environment environment) {
        List<String> servers =
                environment.read(section, List.of(SERVERS), List.of("properties"), settings -> settings.all(SERVERS));
        Map<String, String> properties = new HashMap<>();
        section.find("properties")
                .ifPresent(all -> all.entries().forEach((name, value) -> {
                    properties.put(name, String.join(",", environment.texts(value)));
                    check(name, String.valueOf(properties.get(name)), value);
                }));
        return new KafkaSettings(servers.isEmpty() ? "127.0.0.1:9092" : String.join(",", servers), properties);
    }

    /** Whether this is one {@code HOST:PORT}, or several with commas. */
    public static boolean isAddress(String text) {
        return Stream.of(text.split(",", -1)).allMatch(server -> server.strip().matches("[^\\s@]+:\\d{1,5}"));
    }

    /** Plug-ins have properties of their own, so one that Kafka does not know is only a warning. */
    private static void check(String name, String text, Yaml place) {
        String bare = CLIENT_PREFIX.matcher(name).replaceFirst("");
        if (RESERVED.containsKey(bare)) {
            throw place.error("cannot be set here: " + RESERVED.get(bare));
        }
        Map<String, ConfigDef.ConfigKey> known = new TreeMap<>();
        Stream.of(
                        AdminClientConfig.configDef(),
                        ProducerConfig.configDef(),
                        ConsumerConfig.configDef(),
                        StreamsConfig.configDef())
                .forEach(definition -> known.putAll(definition.configKeys()));
        ConfigDef.ConfigKey key = known.get(bare);
        if (key == null && !bare.startsWith("topic.") && !bare.startsWith("config.providers")) {
            LOG.warn(
                    "{}",
                    place.error("passed on, but Kafka has no such property; did you mean '"
                                    + Names.nearest(bare, known.keySet()).orElseThrow() + "'?")
                            .getMessage());
        } else if (key != null && key.type() != ConfigDef.Type.PASSWORD && !text.contains("${")) {
            try {
                Object value = ConfigDef.parseType(bare, text, key.type());
                if (key.validator != null) {
                    key.validator.ensureValid(bare, value);
                }
            } catch (ConfigException e) {
                throw place.error(String.valueOf(e.getMessage()));
            }
        }
    }

    /** Kafka quotes the words of a JAAS line that it cannot parse, and one of them may be the password. */
    public static String withoutSecrets(String error) {
        return error.contains("JAAS") || error.contains("control flag")
                ? "sasl.jaas.config is missing or malformed"
                : error;
    }

    public KafkaSettings withServers(String servers) {
        return new KafkaSettings(servers, properties);
    }

    /** The properties of a {@code producer}, {@code consumer} or {@code admin} client; those with its prefix win. */
    public Map<String, Object> client(String type) {
        Map<String, Object> all = new HashMap<>(properties);
        properties.forEach((name, value) -> {
            if (name.startsWith(type + ".")) {
                all.put(name.substring(type.length() + 1), value);
            }
        });
        // Static membership and the Streams rebalance protocol are for the pipeline's own group.
        all.remove(CommonClientConfigs.GROUP_INSTANCE_ID_CONFIG);
        all.remove(StreamsConfig.GROUP_PROTOCOL_CONFIG);
        all.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
        return all;
    }

    @Override
    public String toString() {
        return bootstrapServers;
    }
}
