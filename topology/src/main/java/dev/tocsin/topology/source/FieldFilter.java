package dev.tocsin.topology.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;

/** A filter on one field, which compares its text. */
record FieldFilter(FieldPath field, boolean equal, String value) {
    static FieldFilter parse(String text) {
        int at = text.indexOf('=');
        boolean differs = at > 0 && text.charAt(at - 1) == '!';
        String field = text.substring(0, Math.max(0, differs ? at - 1 : at)).strip();
        if (field.isEmpty() || text.startsWith("==", at)) {
            throw new InputException(Text.quote(text) + " is not a filter; write FIELD=VALUE or FIELD!=VALUE");
        }
        return new FieldFilter(
                new FieldPath(field), !differs, text.substring(at + 1).strip());
    }

    boolean holdsFor(JsonNode record) {
        JsonNode found = field.in(record);
        return (found.isValueNode() && found.asText().equals(value)) == equal;
    }
}
