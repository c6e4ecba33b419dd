package dev.tocsin.cli.release;

import static java.util.stream.Collectors.toCollection;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.cli.Cli;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Resources;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.Catalog;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.schemas.yaml.Yaml;
import dev.tocsin.schemas.yaml.YamlException;
import dev.tocsin.topology.config.Config;
import dev.tocsin.topology.format.AlertFormat;
import dev.tocsin.topology.source.Preset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names that scripts, configuration files and dashboards use, as one line each. */
final class PublicNames {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z][a-z-]*)  ");
    private static final Pattern FLAG = Pattern.compile("(?m)^  (?:(-\\w), |    )(--[a-z0-9-]+=?)");
    private static final Pattern METRIC_TYPE = Pattern.compile("(?m)^# TYPE (\\w+ \\w+)");
    private static final Pattern METRIC_LABELS = Pattern.compile("(?m)^(\\w+)\\{(.*)}");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"[^\"]*\"");

    private PublicNames() {}

    static SortedSet<String> offered() {
        return Stream.of(commands(), Catalog.all().stream().flatMap(PublicNames::detector), presets(), alertFields())
                .flatMap(lines -> lines)
                .collect(toCollection(TreeSet::new));
    }

    /** Each metric's type and labels, and the values of the labels that do not come from the configuration. */
    static SortedSet<String> metrics(String scraped) {
        SortedSet<String> lines = new TreeSet<>();
        METRIC_TYPE.matcher(scraped).results().forEach(type -> lines.add(type.group(1)));
        METRIC_LABELS
                .matcher(scraped)
                .results()
                .forEach(metric -> LABEL.matcher(metric.group(2))
                        .results()
                        .map(label -> label.group(1).matches("monitor|topic") ? label.group(1) : label.group())
                        .forEach(label -> lines.add(metric.group(1) + " label " + label)));
        return lines;
    }

    /** Whether the configuration reader knows a key such as {@code http.port}, whatever it makes of the value. */
    static boolean isConfigurationKey(String path) {
        String[] parts = path.split("\\.", -1);
        String yaml = parts.length == 1
                ? path + ": x"
                : parts[0].equals("monitors")
                        ? "monitors: [{" + parts[1] + ": x}]"
                        : parts[0] + ": {" + parts[1] + ": x}";
        try {
            Config config = config(yaml);
            config.cluster(null);
            config.deployment();
            config.monitorSettings();
            return true;
        } catch (YamlException e) {
            return !e.getMessage().contains("unknown key");
        }
    }

    private static Stream<String> commands() {
        String help = Cli.ok("--help").out();
        return Stream.concat(
                flags("tocsin", help),
                COMMAND.matcher(help.substring(help.indexOf("Commands:")))
                        .results()
                        .map(command -> command.group(1))
                        .flatMap(command -> Stream.concat(
                                Stream.of("command " + command),
                                flags(command, Cli.ok(command, "--help").out()))));
    }

    /** A flag that takes a value ends in {@code =}. */
    private static Stream<String> flags(String command, String help) {
        return FLAG.matcher(help)
                .results()
                .flatMap(flag -> Stream.concat(Stream.ofNullable(flag.group(1)), Stream.of(flag.group(2))))
                .map(flag -> "flag " + command + " " + flag);
    }

    private static Stream<String> detector(DetectorType type) {
        String detector = "detector " + type.kind().id() + " " + type.name();
        return Stream.of(
                        Stream.of(detector),
                        Stream.ofNullable(type.calibrator()).map(unused -> detector + " can be calibrated"),
                        Monitor.settingsOf(type).stream()
                                .map(Setting::name)
                                .filter(key -> isConfigurationKey("monitors." + key))
                                .map(key -> detector + " takes " + key))
                .flatMap(lines -> lines);
    }

    private static Stream<String> presets() {
        return Stream.of(Preset.values())
                .map(preset -> preset.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .map(preset -> "preset " + preset + " "
                        + config("monitors: [{topic: in, preset: " + preset + "}]")
                                .monitors(Resources.NONE)
                                .get(0)
                                .monitor()
                                .kind()
                                .id());
    }

    private static Stream<String> alertFields() {
        Alert alert = new Alert(
                "a",
                "i",
                Alert.State.OPENED,
                "m",
                Kind.GRID,
                "k",
                "auto",
                2,
                1,
                9,
                5,
                7,
                3,
                List.of("inj_1"),
                Severity.HIGH,
                "bias",
                "A meter is off.");
        JsonNode json = new Cli(0, AlertFormat.JSON.format(alert), "").json().get(0);
        return json.properties().stream()
                .map(field -> "alert-field " + field.getKey() + " "
                        + field.getValue().getNodeType().name().toLowerCase(Locale.ROOT));
    }

    private static Config config(String yaml) {
        return new Config(Yaml.parse("test", yaml), Path.of(""), name -> null);
    }
}
