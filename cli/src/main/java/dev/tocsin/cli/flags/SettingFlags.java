package dev.tocsin.cli.flags;

import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.text.WordUtils;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Offers {@link Setting}s as a command's flags, under headings, and collects what was given. */
@Internal
public final class SettingFlags {
    private static final int SUMMARY_WIDTH = 76;

    private final Map<String, List<Offer>> offers = new LinkedHashMap<>();
    private final Map<String, OptionSpec> options = new LinkedHashMap<>();
    private final List<String> footer = new ArrayList<>();

    /** A command with flags of this sort. */
    public interface Owner {
        SettingFlags flags();
    }

    private record Offer(String heading, Setting<?> setting) {}

    public static CommandLine commandLine(Object command) {
        CommandLine line = new CommandLine(command);
        if (command instanceof Owner owner) {
            owner.flags().addTo(line.getCommandSpec());
        }
        return line;
    }

    /** Offers settings under a heading such as "Trace". A name that is already offered keeps its place. */
    public SettingFlags offer(String heading, Collection<Setting<?>> settings) {
        settings.forEach(setting -> offers.computeIfAbsent(setting.name(), name -> new ArrayList<>())
                .add(new Offer(heading, setting)));
        return this;
    }

    /** Offers each detector's settings under its kind, and lists the detectors at the end of the help. */
    public SettingFlags offerDetectors(List<DetectorType> types, Function<DetectorType, List<Setting<?>>> settings) {
        footer.add("%nDetectors:");
        for (DetectorType type : types) {
            offer(type.kind().id(), settings.apply(type));
            String name =
                    String.format(Locale.ROOT, "  %-12s %-15s ", type.kind().id(), type.name());
            footer.add(name
                    + WordUtils.wrap(escape(type.summary()), SUMMARY_WIDTH, "%n" + " ".repeat(name.length()), false));
        }
        return this;
    }

    public boolean offers(String name) {
        return offers.containsKey(name);
    }

    /** The settings on the command line. */
    public Settings given() {
        Settings settings = Settings.NONE;
        for (Map.Entry<String, OptionSpec> option : options.entrySet()) {
            List<String> values = option.getValue().originalStringValues();
            if (!values.isEmpty()) {
                settings = settings.with(
                        option.getKey(),
                        values.stream()
                                .map(value -> value.isEmpty()
                                                && option.getValue().typeInfo().isBoolean()
                                        ? "true"
                                        : value)
                                .toList());
            }
        }
        return settings;
    }

    /** Those of {@code settings} that are among {@code wanted}. */
    public static Settings among(Settings settings, Collection<Setting<?>> wanted) {
        return settings.keeping(
                name -> wanted.stream().anyMatch(setting -> setting.name().equals(name)));
    }

    private void addTo(CommandSpec spec) {
        Map<String, ArgGroupSpec.Builder> groups = new LinkedHashMap<>();
        offers.forEach((name, all) -> {
            String first = all.get(0).heading();
            boolean ofKinds = Character.isLowerCase(first.charAt(0));
            boolean several =
                    ofKinds && all.stream().anyMatch(offer -> !offer.heading().equals(first));
            String heading = several ? "For several kinds" : ofKinds ? "For " + first : first;
            options.put(name, option(all, options.size()));
            groups.computeIfAbsent(
                            heading,
                            text -> ArgGroupSpec.builder()
                                    .validate(false)
                                    .heading("%n" + text + ":%n")
                                    .order(groups.size()))
                    .addArg(options.get(name));
        });
        groups.values().forEach(group -> spec.addArgGroup(group.build()));
        spec.usageMessage()
                .footer(Stream.concat(
                                footer.stream(), Stream.of(spec.usageMessage().footer()))
                        .toArray(String[]::new));
    }

    private static OptionSpec option(List<Offer> all, int order) {
        Map<String, Set<String>> meanings = new LinkedHashMap<>();
        all.forEach(offer -> meanings.computeIfAbsent(offer.setting().description(), text -> new LinkedHashSet<>())
                .add(offer.heading()));
        String[] description = meanings.entrySet().stream()
                .map(meaning -> escape(
                        (meanings.size() > 1 ? String.join(", ", meaning.getValue()) + ": " : "") + meaning.getKey()))
                .toArray(String[]::new);
        Setting<?> setting = all.get(0).setting();
        OptionSpec.Builder option = OptionSpec.builder("--" + setting.name())
                .description(description)
                .order(order);
        return switch (setting.shape()) {
            case FLAG -> option.type(boolean.class).build();
            case VALUE -> option.type(String.class).paramLabel(setting.label()).build();
            case LIST ->
                option.type(List.class)
                        .auxiliaryTypes(String.class)
                        .paramLabel(setting.label())
                        .build();
        };
    }

    private static String escape(String text) {
        return text.replace("%", "%%");
    }
}
