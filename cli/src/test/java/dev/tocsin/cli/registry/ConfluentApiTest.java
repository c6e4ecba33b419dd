package dev.tocsin.cli.registry;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.registry.RegistrySettings;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The embedded registry as Confluent's clients see it. */
class ConfluentApiTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
    private static final String A = "{'name':'a','type':'long'}";
    private static final String B = "{'name':'b','type':'string'}";
    private static final String OPTIONAL_B = "{'name':'b','type':'string','default':''}";

    private EmbeddedRegistry registry;

    @BeforeEach
    void start(@TempDir Path dir) {
        registry = EmbeddedRegistry.start(dir, 0);
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    private static ObjectNode schema(String... fields) {
        String text = "{'type':'record','name':'R','fields':[" + String.join(",", fields) + "]}";
        return JSON.createObjectNode().put("schema", text.replace('\'', '"'));
    }

    private HttpResponse<String> send(HttpRequest.Builder request, String path) throws Exception {
        return HTTP.send(request.uri(URI.create(registry.url() + path)).build(), HttpResponse.BodyHandlers.ofString());
    }

    private JsonNode call(String method, String path, Object body) throws Exception {
        HttpResponse<String> response = send(
                HttpRequest.newBuilder().method(method, HttpRequest.BodyPublishers.ofString(body.toString())), path);
        JsonNode json = JSON.readTree(response.body());
        assertThat(response.headers().firstValue("Content-Type")).hasValue("application/vnd.schemaregistry.v1+json");
        assertThat(json.path("error_code").asText("200")).startsWith(Integer.toString(response.statusCode()));
        return json;
    }

    private JsonNode get(String path) throws Exception {
        return call("GET", path, "");
    }

    private JsonNode register(String subject, JsonNode schema) throws Exception {
        return call("POST", "/subjects/" + subject + "/versions", schema);
    }

    @Test
    void aSchemaHasOneIdUnderEverySubjectAndIsFoundInEveryWay() throws Exception {
        JsonNode first = register("a%2Fb", schema(A));
        assertThat(register("a%2Fb", schema("{ 'type': 'long', 'name': 'a' }"))).isEqualTo(first);
        assertThat(register("other", schema(A)).get("id")).isEqualTo(first.get("id"));
        assertThat(register("a%2Fb", schema(A, OPTIONAL_B)).get("id").asInt()).isEqualTo(2);

        assertThat(get("/subjects")).hasToString("[\"a/b\",\"other\"]");
        assertThat(get("/subjects/a%2Fb/versions")).hasToString("[1,2]");
        assertThat(get("/subjects/a%2Fb/versions/1")).isEqualTo(first);
        assertThat(call("POST", "/subjects/a%2Fb", schema(A))).isEqualTo(first);
        assertThat(get("/subjects/a%2Fb/versions/latest").get("version").asInt())
                .isEqualTo(2);
        assertThat(get("/schemas/ids/1").get("schema")).isEqualTo(schema(A).get("schema"));
        assertThat(get("/schemas/guids/" + first.get("guid").asText())).isEqualTo(get("/schemas/ids/1"));
        assertThat(get("/schemas/ids/1/versions").findValuesAsText("subject")).containsExactly("a/b", "other");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET    | /subjects/none/versions  | ''                                | 40401
            GET    | /subjects/s/versions/2   | ''                                | 40402
            GET    | /schemas/ids/2           | ''                                | 40403
            GET    | /config/s                | ''                                | 40408
            POST   | /subjects/s              | {"schema":"\\"int\\""}            | 40403
            POST   | /subjects/s/versions     | {"schema":"\\"int\\""}            | 40901
            POST   | /subjects/t/versions     | {"schema":"\\"nothing\\""}        | 42201
            POST   | /subjects/t/versions     | {}                                | 42201
            POST   | /subjects/t/versions     | {"schemaType":"JSON","schema":"{}"} | 42201
            GET    | /subjects/s/versions/0   | ''                                | 42202
            PUT    | /config                  | {"compatibility":"SIDEWAYS"}      | 42203
            POST   | /subjects/t/versions     | {                                 | 400
            GET    | /elsewhere               | ''                                | 404
            DELETE | /subjects/s              | ''                                | 405
            """)
    void refusesWithConfluentsCodesAndChangesNothing(String method, String path, String body, int code)
            throws Exception {
        register("s", schema(A));
        assertThat(call(method, path, body).path("error_code").asInt()).isEqualTo(code);
        assertThat(get("/subjects")).hasToString("[\"s\"]");
    }

    @ParameterizedTest
    @CsvSource({"NONE,true,true", "BACKWARD,false,true", "FORWARD,true,false", "FULL,false,false"})
    void holdsASubjectToItsLevel(String level, boolean mayAdd, boolean mayRemove) throws Exception {
        call("PUT", "/config/s", JSON.createObjectNode().put("compatibility", level));
        register("s", schema(A));
        assertThat(call("POST", "/compatibility/subjects/s/versions/latest", schema(A, B))
                        .get("is_compatible")
                        .asBoolean())
                .isEqualTo(mayAdd);
        assertThat(register("s", schema()).has("id")).isEqualTo(mayRemove);
        assertThat(get("/config").get("compatibilityLevel").asText()).isEqualTo("BACKWARD");
    }

    @Test
    void aTransitiveLevelLooksAtEveryVersion() throws Exception {
        register("s", schema(A));
        register("s", schema(A, OPTIONAL_B));
        call("PUT", "/config", "{\"compatibility\":\"BACKWARD_TRANSITIVE\"}");
        assertThat(register("s", schema(A, B)).path("error_code").asInt()).isEqualTo(40901);
        call("PUT", "/config", "{\"compatibility\":\"BACKWARD\"}");
        assertThat(register("s", schema(A, B)).path("version").asInt()).isEqualTo(3);
    }

    @Test
    void aSchemaMayUseAnothersTypes() throws Exception {
        ObjectNode list = JSON.createObjectNode().put("schema", "{\"type\":\"array\",\"items\":\"R\"}");
        list.putArray("references")
                .addObject()
                .put("name", "R")
                .put("subject", "item")
                .put("version", 1);
        assertThat(register("list", list).path("error_code").asInt()).isEqualTo(42201);
        register("item", schema(A));
        int id = register("list", list).get("id").asInt();
        assertThat(new RegistryClient(RegistrySettings.of(registry.url()))
                        .byId(id)
                        .orElseThrow()
                        .getElementType()
                        .getField("a"))
                .isNotNull();
    }

    @Test
    void turnsAwayWebPages() throws Exception {
        assertThat(send(HttpRequest.newBuilder().header("Origin", "null"), "/subjects")
                        .statusCode())
                .isEqualTo(403);
    }
}
