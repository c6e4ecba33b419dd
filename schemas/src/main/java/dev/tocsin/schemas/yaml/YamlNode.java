package dev.tocsin.schemas.yaml;

import java.util.List;
import java.util.Map;

/** A value in a YAML file, with its aliases and merges resolved. */
sealed interface YamlNode {
    /** Where the value starts, from 1. */
    int line();

    /** One value. It {@code isNull} if it is nothing at all, or YAML's way to write that */
    record Scalar(int line, String text, boolean isNull) implements YamlNode {}

    record Items(int line, List<YamlNode> items) implements YamlNode {}

    record Entries(int line, Map<String, Entry> entries) implements YamlNode {}

    /** A value with the line of its key. */
    record Entry(int line, YamlNode value) {}
}
