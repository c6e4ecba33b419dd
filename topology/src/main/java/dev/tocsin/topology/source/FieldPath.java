package dev.tocsin.topology.source;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.settings.Values;
import java.util.OptionalDouble;

/** A field's name. A dot steps into a nested object, unless a field has the dot in its own name, as Zeek's do. */
record FieldPath(String name) {
    /** The field's value; a null counts as missing. */
    JsonNode in(JsonNode record) {
        return find(record, name);
    }

    private static JsonNode find(JsonNode node, String path) {
        JsonNode whole = node.path(path);
        if (!whole.isMissingNode() && !whole.isNull()) {
            return whole;
        }
        for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            JsonNode child = node.path(path.substring(0, dot));
            JsonNode found = child.isObject() ? find(child, path.substring(dot + 1)) : MissingNode.getInstance();
            if (!found.isMissingNode()) {
                return found;
            }
        }
        return MissingNode.getInstance();
    }

    /** The field as a number, also if it was sent as a string; empty if it is missing. */
    OptionalDouble number(JsonNode record) {
        JsonNode value = in(record);
        return value.isMissingNode() ? OptionalDouble.empty() : OptionalDouble.of(number(name, value));
    }

    static double number(String name, JsonNode value) {
        try {
            return value.isNumber()
                    ? value.doubleValue()
                    : Values.number(value.isTextual() ? value.textValue() : value.toString());
        } catch (InputException e) {
            throw new UnusableRecord(
                    Refusal.INVALID_VALUE,
                    "the field " + Text.quote(name) + " holds " + Text.quote(value.toString())
                            + ", which is not a number");
        }
    }

    UnusableRecord missing(String reason) {
        return new UnusableRecord(reason, "the field " + Text.quote(name) + " is missing or null");
    }
}
