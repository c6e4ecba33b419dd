package dev.tocsin.schemas.wire;

import static dev.tocsin.schemas.wire.Records.MICROS;
import static dev.tocsin.schemas.wire.Records.assertBad;
import static dev.tocsin.schemas.wire.Records.schema;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.schemas.Alert;
import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.Snr;
import dev.tocsin.schemas.WaterReading;
import dev.tocsin.schemas.wire.BadRecordException.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaCompatibility.SchemaCompatibilityType;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AvroSerdeTest {
    private static final PacketRate RATE = new PacketRate(Instant.ofEpochSecond(0, 1000), 1.0);
    private static final String PAYLOAD = "02000000000000f03f";

    private final Records records = new Records();
    private final AvroSerde<PacketRate> serde = new AvroSerde<>(records.registry, PacketRate.class);

    private static Headers header(String hex) {
        return new RecordHeaders().add("__value_schema_id", HexFormat.of().parseHex(hex));
    }

    @Test
    void writesThePrefixFormAndDropsAHeaderThatWouldOverrideIt() {
        Headers headers = header("0000000063");
        byte[] bytes = serde.serializer().serialize("rates", headers, RATE);
        assertThat(bytes).asHexString().isEqualToIgnoringCase("0000000001" + PAYLOAD);
        assertThat(headers).isEmpty();
        assertThat(serde.deserializer().deserialize("rates", headers, bytes)).isEqualTo(RATE);
    }

    @Test
    void writesTheHeaderFormWithAGuid() {
        Headers headers = header("0000000063");
        byte[] bytes =
                new AvroSerde<>(records.registry, PacketRate.class, WireForm.HEADER).encode("rates", headers, RATE);
        assertThat(bytes).asHexString().isEqualToIgnoringCase(PAYLOAD);
        assertThat(headers)
                .containsExactlyElementsOf(
                        header("01" + serde.prepare("rates").guid().toString().replace("-", "")));
        assertThat(serde.decode(headers, bytes)).isEqualTo(RATE);
    }

    @Test
    void readsAnIdFromTheHeaderAndRefusesAnyOtherHeader() {
        serde.prepare("rates");
        byte[] bytes = HexFormat.of().parseHex(PAYLOAD);
        assertThat(serde.decode(header("0000000001"), bytes)).isEqualTo(RATE);
        assertBad(Reason.UNDECODABLE, "header", () -> serde.decode(header("000000000100"), bytes));
        assertBad(Reason.UNKNOWN_SCHEMA, "GUID", () -> serde.decode(header("01" + "ab".repeat(16)), bytes));
    }

    @Test
    void aTombstonePassesThroughKafkasInterfaces() {
        assertThat(serde.serializer().serialize("rates", null)).isNull();
        assertThat(serde.deserializer().deserialize("rates", null)).isNull();
    }

    @Test
    void resolvesAnotherWritersSchema() {
        Schema theirs = schema("packetsPerSecond", "['null','int']", "host", "'string'", "time", MICROS);
        assertThat(serde.decode(null, records.write(theirs, 1, "h", 1L))).isEqualTo(RATE);
        assertBad(
                Reason.NULL_VALUE, "packetsPerSecond", () -> serde.decode(null, records.write(theirs, null, "h", 1L)));
        assertBad(
                Reason.INCOMPATIBLE_SCHEMA,
                "no field packetsPerSecond",
                () -> serde.decode(null, records.write(schema("time", MICROS), 1L)));
    }

    @Test
    void fieldsThatTheWriterLacksTakeTheirDefaults() {
        List<Schema.Field> required = Alert.getClassSchema().getFields().stream()
                .filter(field -> !field.hasDefaultValue())
                .map(field -> new Schema.Field(field, field.schema()))
                .toList();
        Object[] values = required.stream()
                .map(field -> Map.of("string", "x", "long", 5L, "double", 1.0)
                        .get(field.schema().getType().getName()))
                .toArray();
        Alert alert = new AvroSerde<>(records.registry, Alert.class)
                .decode(null, records.write(Schema.createRecord("Alert", null, null, false, required), values));
        assertThat(alert.getMessage()).isEqualTo("x");
        assertThat(alert.getUnit()).isEqualTo("");
        assertThat(alert.getTechniques()).isEmpty();
    }

    static List<Schema> schemas() {
        return List.of(
                PacketRate.getClassSchema(),
                Snr.getClassSchema(),
                GridReading.getClassSchema(),
                WaterReading.getClassSchema(),
                Alert.getClassSchema());
    }

    @ParameterizedTest
    @MethodSource("schemas")
    void eachSchemaStaysCompatibleBothWaysWithItsFirstRelease(Schema schema) throws IOException {
        try (InputStream in = AvroSerdeTest.class.getResourceAsStream("/released/1/" + schema.getName() + ".avsc")) {
            Schema released = new Schema.Parser().parse(in);
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(schema, released)
                            .getType())
                    .isEqualTo(SchemaCompatibilityType.COMPATIBLE);
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(released, schema)
                            .getType())
                    .isEqualTo(SchemaCompatibilityType.COMPATIBLE);
        }
    }

    /** Look-up fails where auto-registration is off if what we send differs from the file that an operator registered. */
    @ParameterizedTest
    @MethodSource("schemas")
    void whatIsRegisteredIsThePublishedFile(Schema schema) throws IOException {
        ObjectMapper json = new ObjectMapper();
        // As text, since Apicurio also tells apart two orders of the same keys.
        assertThat(schema.toString())
                .isEqualTo(json.readTree(Files.readString(Path.of("src/main/avro", schema.getName() + ".avsc")))
                        .toString());
    }
}
