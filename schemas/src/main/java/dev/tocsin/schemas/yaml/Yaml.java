package dev.tocsin.schemas.yaml;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** A value in a YAML file that knows its place. Every accessor throws {@link YamlException} if the shape is wrong. */
public final class Yaml {
    private static final Pattern NUMBER = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");
    private static final int LONGEST_SHOWN = 120;

    private final String file;
    private final String name;
    private final int line;
    private final YamlNode node;

    private Yaml(String file, String name, int line, YamlNode node) {
        this.file = file;
        this.name = name;
        this.line = line;
        this.node = node;
    }

    /** Reads a file. One that holds nothing but comments is an empty mapping. */
    public static Yaml read(Path file) {
        return parse(file.toString(), YamlText.read(file));
    }

    /** Reads text; {@code file} names it in errors. */
    public static Yaml parse(String file, String text) {
        YamlNode root = YamlComposer.compose(file, YamlText.bare(text));
        return new Yaml(file, "", root.line(), root);
    }

    /** An error at this value's line. */
    public YamlException error(String problem) {
        return new YamlException(file + ", line " + line + ": " + (name.isEmpty() ? "" : cut(name) + ": ") + problem);
    }

    public boolean isMapping() {
        return node instanceof YamlNode.Entries;
    }

    public boolean isList() {
        return node instanceof YamlNode.Items;
    }

    /** A scalar exactly as typed, so {@code 007} and {@code no} stay text. */
    public String text() {
        if (node instanceof YamlNode.Scalar scalar) {
            return scalar.text();
        }
        throw error("expected one value, but found " + shape());
    }

    /** A finite decimal number. */
    public double number() {
        String text = text().strip().replace('\u2212', '-');
        double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
        if (!Double.isFinite(value)) {
            throw error("'" + cut(text) + "' is not a number; write it like 1500, 0.25 or 1e-6");
        }
        return value;
    }

    public List<Yaml> list() {
        if (node instanceof YamlNode.Items sequence) {
            return sequence.items().stream()
                    .map(item -> new Yaml(file, name, item.line(), item))
                    .toList();
        }
        throw error("expected a list, but found " + shape());
    }

    /** A list of numbers. */
    public double[] numbers() {
        return list().stream().mapToDouble(Yaml::number).toArray();
    }

    /** A mapping's entries in the file's order. A key with nothing under it is an empty mapping. */
    public Map<String, Yaml> entries() {
        Map<String, Yaml> entries = new LinkedHashMap<>();
        if (node instanceof YamlNode.Entries mapping) {
            mapping.entries()
                    .forEach((key, entry) -> entries.put(key, new Yaml(file, key, entry.line(), entry.value())));
        } else if (!isNull()) {
            throw error("expected lines of 'key: value', but found " + shape());
        }
        return entries;
    }

    public Optional<Yaml> find(String key) {
        return Optional.ofNullable(entries().get(key));
    }

    public Yaml require(String key) {
        return find(key).orElseThrow(() -> error("the key '" + key + "' is missing"));
    }

    /** Refuses any other key in this mapping, naming the nearest valid one. */
    public void allowOnly(Collection<String> valid) {
        entries().forEach((key, value) -> {
            if (!valid.contains(key)) {
                String typed = cut(key);
                throw value.error("unknown key"
                        + valid.stream()
                                .min(Comparator.comparingInt(v ->
                                        LevenshteinDistance.getDefaultInstance().apply(typed, v)))
                                .map(nearest -> "; did you mean '" + nearest + "'?")
                                .orElse(""));
            }
        });
    }

    static String cut(String text) {
        return text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text;
    }

    private boolean isNull() {
        return node instanceof YamlNode.Scalar scalar && scalar.isNull();
    }

    private String shape() {
        return isMapping()
                ? "a mapping"
                : isList() ? "a list" : isNull() ? "nothing" : "one value (a colon needs a space after it)";
    }
}
