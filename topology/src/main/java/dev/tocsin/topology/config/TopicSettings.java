package dev.tocsin.topology.config;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.topology.format.AlertFormat;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The topics that Tocsin writes, and how missing topics are made.
 *
 * @param formatted further alert topics, by format
 * @param create whether missing topics are created
 * @param partitions the partitions of an input topic that is created
 */
public record TopicSettings(
        String alerts, String deadLetters, Map<AlertFormat, String> formatted, boolean create, int partitions) {
    private static final Setting<String> ALERTS = topic("alerts");
    private static final Setting<String> DEAD_LETTERS = topic("dead-letters");
    private static final Setting<Boolean> CREATE = Setting.flag("create", "Create missing topics.");
    private static final Setting<Integer> PARTITIONS =
            Setting.count("partitions", "Of a created input topic.", 1, 10_000);

    static TopicSettings read(Yaml section, Environment environment) {
        Map<AlertFormat, Setting<String>> formats = new EnumMap<>(AlertFormat.class);
        Stream.of(AlertFormat.values())
                .filter(format -> format != AlertFormat.TEXT)
                .forEach(format -> formats.put(format, topic(format.id())));
        List<Setting<?>> known = new ArrayList<>(List.of(ALERTS, DEAD_LETTERS, CREATE, PARTITIONS));
        known.addAll(formats.values());
        return environment.read(section, known, List.of(), settings -> {
            Map<AlertFormat, String> formatted = new EnumMap<>(AlertFormat.class);
            formats.forEach(
                    (format, setting) -> settings.find(setting).ifPresent(topic -> formatted.put(format, topic)));
            TopicSettings topics = new TopicSettings(
                    settings.get(ALERTS, "tocsin.alerts"),
                    settings.get(DEAD_LETTERS, "tocsin.dead-letters"),
                    formatted,
                    settings.get(CREATE, true),
                    settings.get(PARTITIONS, 4));
            if (Set.copyOf(topics.outputs()).size() < topics.outputs().size()) {
                throw new InputException("two outputs name the same topic; give each its own");
            }
            return topics;
        });
    }

    /** A setting that names a topic. */
    public static Setting<String> topic(String name) {
        return Setting.text(name, "TOPIC", "A topic.")
                .requiring(
                        topic -> topic.matches("[\\w.-]{1,249}") && !topic.matches("\\.\\.?"),
                        "must be a topic's name, of letters, digits, '.', '_' and '-'");
    }

    /** The topic that a kind's measurements are on, unless a monitor names another. */
    public static String defaultInput(Kind kind) {
        return switch (kind) {
            case PACKET_RATE -> "tocsin.packet-rate";
            case SNR -> "tocsin.snr";
            case GRID -> "tocsin.grid-residual";
            case WATER -> "tocsin.water-scada";
        };
    }

    /** Every topic that the pipeline writes. */
    public List<String> outputs() {
        return Stream.concat(Stream.of(alerts, deadLetters), formatted.values().stream())
                .toList();
    }
}
