package dev.tocsin.cli.registry;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.cli.registry.RegistryContents.Definition;
import dev.tocsin.cli.registry.RegistryContents.Reference;
import dev.tocsin.cli.registry.Subjects.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The routes of the Confluent API that producers and consumers use, and the JSON of each. */
final class RegistryApi {
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private final Subjects subjects;

    RegistryApi(Subjects subjects) {
        this.subjects = subjects;
    }

    /** Answers a request, given the decoded segments of its path. */
    synchronized JsonNode answer(String method, List<String> path, String query, String body) {
        return JSON.valueToTree(route(method, path, query, body));
    }

    private Object route(String method, List<String> path, String query, String body) {
        Route route = new Route(method, path);
        if (route.is("GET", "")) {
            return Map.of();
        } else if (route.is("GET", "schemas/types")) {
            return List.of("AVRO");
        } else if (route.is("GET", "schemas/ids/*")) {
            return describe(subjects.byId(id(path.get(2))));
        } else if (route.is("GET", "schemas/ids/*/schema")) {
            return read(subjects.byId(id(path.get(2))).schema());
        } else if (route.is("GET", "schemas/ids/*/versions")) {
            return usesOf(subjects.byId(id(path.get(2))));
        } else if (route.is("GET", "schemas/guids/*")) {
            return describe(subjects.byId(subjects.idOfGuid(path.get(2))));
        } else if (route.is("GET", "subjects")) {
            return subjects.names();
        } else if (route.is("POST", "subjects/*")) {
            return describe(subjects.lookUp(path.get(1), definition(body)));
        } else if (route.is("GET", "subjects/*/versions")) {
            return subjects.versions(path.get(1)).stream().map(Version::version).toList();
        } else if (route.is("POST", "subjects/*/versions")) {
            return describe(subjects.register(path.get(1), definition(body)));
        } else if (route.is("GET", "subjects/*/versions/*")) {
            return describe(version(path.get(1), path.get(3)));
        } else if (route.is("GET", "subjects/*/versions/*/schema")) {
            return read(version(path.get(1), path.get(3)).definition().schema());
        } else if (route.is("POST", "compatibility/subjects/*/versions")) {
            return check(path.get(2), body, subjects.versionsOrNone(path.get(2)));
        } else if (route.is("POST", "compatibility/subjects/*/versions/*")) {
            return check(path.get(2), body, List.of(version(path.get(2), path.get(4))));
        } else if (route.is("GET", "config")) {
            return Map.of("compatibilityLevel", subjects.compatibility());
        } else if (route.is("GET", "config/*")) {
            return Map.of("compatibilityLevel", compatibility(path.get(1), query.contains("defaultToGlobal=true")));
        } else if (route.is("PUT", "config") || route.is("PUT", "config/*")) {
            Compatibility level =
                    Compatibility.of(read(body).path("compatibility").asText());
            subjects.setCompatibility(path.size() == 2 ? path.get(1) : null, level);
            return Map.of("compatibility", level);
        } else if (method.equals("DELETE")) {
            throw new ApiException(405, "The embedded registry deletes nothing");
        }
        throw new ApiException(404, "HTTP 404 Not Found");
    }

    private record Route(String method, List<String> path) {
        boolean is(String wantedMethod, String pattern) {
            String[] parts = pattern.isEmpty() ? new String[0] : pattern.split("/", -1);
            return method.equals(wantedMethod)
                    && parts.length == path.size()
                    && IntStream.range(0, parts.length)
                            .allMatch(i -> parts[i].equals("*") || parts[i].equals(path.get(i)));
        }
    }

    private Compatibility compatibility(String subject, boolean orGlobal) {
        return subjects.ownCompatibility(subject)
                .or(() -> orGlobal ? Optional.of(subjects.compatibility()) : Optional.empty())
                .orElseThrow(() -> new ApiException(
                        ApiException.NO_SUBJECT_CONFIG,
                        "Subject '" + subject + "' has no compatibility level of its own"));
    }

    private Map<String, Object> check(String subject, String body, List<Version> against) {
        List<String> objections = subjects.objections(subject, definition(body), against);
        return Map.of("is_compatible", objections.isEmpty(), "messages", objections);
    }

    private List<ObjectNode> usesOf(Definition definition) {
        return subjects.names().stream()
                .flatMap(subject -> subjects.versions(subject).stream())
                .filter(version -> version.definition().equals(definition))
                .map(version -> JSON.createObjectNode()
                        .put("subject", version.subject())
                        .put("version", version.version()))
                .toList();
    }

    private Version version(String subject, String version) {
        if (version.equals("latest") || version.equals("-1")) {
            return subjects.version(subject, Subjects.LATEST);
        } else if (!version.matches("[1-9][0-9]{0,8}")) {
            throw new ApiException(ApiException.INVALID_VERSION, "A version is a positive integer or 'latest'");
        }
        return subjects.version(subject, Integer.parseInt(version));
    }

    private static int id(String text) {
        try {
            return Integer.parseInt(text);
        } catch (NumberFormatException e) {
            throw new ApiException(404, "HTTP 404 Not Found");
        }
    }

    private Definition definition(String body) {
        JsonNode request = read(body);
        if (!request.path("schemaType").asText("AVRO").equals("AVRO")) {
            throw new ApiException(ApiException.INVALID_SCHEMA, "The embedded registry holds only Avro schemas");
        }
        try {
            List<Reference> references = new ArrayList<>();
            for (JsonNode reference : request.path("references")) {
                Version target = subjects.version(
                        reference.path("subject").asText(),
                        reference.path("version").asInt());
                references.add(new Reference(reference.path("name").asText(), target.subject(), target.version()));
            }
            return new Definition(read(request.path("schema").asText()).toString(), references);
        } catch (ApiException e) {
            throw new ApiException(ApiException.INVALID_SCHEMA, "Invalid schema: " + e.getMessage());
        }
    }

    private static ObjectNode describe(Version version) {
        return describe(version.definition())
                .put("subject", version.subject())
                .put("version", version.version())
                .put("id", version.id());
    }

    private static ObjectNode describe(Definition definition) {
        ObjectNode json = JSON.createObjectNode()
                .put("guid", definition.guid().toString())
                .put("schemaType", "AVRO")
                .put("schema", definition.schema());
        if (!definition.references().isEmpty()) {
            json.set("references", JSON.valueToTree(definition.references()));
        }
        return json;
    }

    private static JsonNode read(String text) {
        try {
            return JSON.readTree(text);
        } catch (JsonProcessingException e) {
            throw new ApiException(400, "Not JSON: " + e.getOriginalMessage());
        }
    }
}
