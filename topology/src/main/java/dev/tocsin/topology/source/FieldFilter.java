package dev.tocsin.topology.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.address.IpAddress;
import dev.tocsin.detectors.address.IpNetwork;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A filter on one field. It compares the field's text with its values, and an address with those that are networks. */
record FieldFilter(FieldPath field, boolean equal, List<String> values, List<IpNetwork> networks) {
    static FieldFilter parse(String text) {
        int at = text.indexOf('=');
        boolean differs = at > 0 && text.charAt(at - 1) == '!';
        String field = text.substring(0, Math.max(0, differs ? at - 1 : at)).strip();
        if (field.isEmpty() || text.startsWith("==", at)) {
            throw new InputException(Text.quote(text) + " is not a filter; write FIELD=VALUE or FIELD!=VALUE");
        }
        String value = text.substring(at + 1).strip();
        return new FieldFilter(new FieldPath(field), !differs, List.of(value), networksIn(value));
    }

    /** Commas part a value only if it starts with a network. */
    private static List<IpNetwork> networksIn(String value) {
        List<IpNetwork> networks = new ArrayList<>();
        for (String part : value.split(",", -1)) {
            IpNetwork network = IpNetwork.parse(part.strip());
            if (network != null) {
                networks.add(network);
            } else if (networks.isEmpty()) {
                break;
            } else {
                throw new InputException(Text.quote(part.strip()) + " is not a network such as 192.0.2.0/24");
            }
        }
        return List.copyOf(networks);
    }

    /** Joins the filters that ask for networks of one field, since an address need lie in only one of them. */
    static List<FieldFilter> joinNetworks(List<FieldFilter> filters) {
        Map<Object, FieldFilter> joined = new LinkedHashMap<>();
        for (FieldFilter filter : filters) {
            joined.merge(filter.equal && !filter.networks.isEmpty() ? filter.field : filter, filter, FieldFilter::or);
        }
        return List.copyOf(joined.values());
    }

    private FieldFilter or(FieldFilter other) {
        return new FieldFilter(
                field,
                equal,
                Stream.concat(values.stream(), other.values.stream()).distinct().toList(),
                Stream.concat(networks.stream(), other.networks.stream()).toList());
    }

    boolean holdsFor(JsonNode record) {
        JsonNode found = field.in(record);
        return (found.isValueNode() && matches(found.asText())) == equal;
    }

    private boolean matches(String text) {
        IpAddress address = networks.isEmpty() ? null : IpAddress.parse(text);
        return address == null
                ? values.contains(text)
                : networks.stream().anyMatch(network -> network.contains(address));
    }
}
