package dev.tocsin.topology.source;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Input;
import dev.tocsin.detectors.series.InputWarning;
import dev.tocsin.detectors.series.Refusal;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Shared;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Where a monitor's measurements are in the user's own records. Safe for many threads, and the same for topics and for files. */
public final class Mapping {
    /** The timestamp of a record that has none, such as a line of a file. */
    public static final long NO_TIMESTAMP = -1;

    /** Drivers report a noise of -256 or 0 dBm when they do not know it; no real receiver is outside this range. */
    private static final double LOWEST_NOISE = -127;

    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private final Kind kind;
    private final SourceSettings.Encoding encoding;
    private final TimeFieldReader times;
    private final List<FieldPath> timeFields;
    private final KeyReader keys;
    private final List<FieldPath> valueFields;
    private final @Nullable FlowReader flows;
    private final List<FieldFilter> conditions;
    private final Optional<FieldPath> batchField;
    private final Optional<FieldPath> noiseField;
    private final double noiseFloor;
    private final ZoneCheck zoneCheck = new ZoneCheck();

    /** Records usually repeat their channels, and then all series share one copy of the names. */
    private volatile Channels latestChannels = Channels.NONE;

    /** From settings whose preset has been {@linkplain Preset#expand expanded}. Throws {@link SettingException}. */
    public Mapping(Kind kind, Settings settings) {
        Optional<Preset> preset = settings.find(SourceSettings.PRESET);
        this.kind = kind;
        this.encoding = settings.get(SourceSettings.ENCODING, SourceSettings.Encoding.JSON);
        this.times = new TimeFieldReader(
                settings.find(SourceSettings.TIME_UNIT).orElse(null), settings.get(Shared.ZONE, ZoneOffset.UTC));
        this.timeFields = settings.all(SourceSettings.TIME);
        this.valueFields = settings.all(SourceSettings.VALUE);
        this.flows = settings.all(SourceSettings.FLOW_START).isEmpty() ? null : new FlowReader(settings, times);
        this.conditions = FieldFilter.joinNetworks(Stream.concat(
                        settings.all(SourceSettings.WHERE).stream(),
                        preset.stream().flatMap(p -> p.conditions().stream()))
                .toList());
        this.batchField = settings.find(SourceSettings.BATCH);
        this.noiseField = settings.find(SourceSettings.NOISE);
        this.noiseFloor = settings.get(SourceSettings.NOISE_FLOOR, -95.0);

        if (preset.isPresent() && preset.get().kind() != kind) {
            throw SourceSettings.PRESET.error("gives " + preset.get().kind().id() + ", not " + kind.id());
        }
        for (Setting<?> setting : SourceSettings.OF_FLOWS) {
            allow(settings, setting, flows != null, "to flow records, which a flow preset or a flow-start-field reads");
        }
        if (valueFields.isEmpty() || (!kind.isScalar() && valueFields.size() > 1)) {
            throw SourceSettings.VALUE.error(
                    "is needed" + (kind.isScalar() ? "" : ", once,") + " to read records by their fields");
        }
        allow(settings, SourceSettings.NOISE, kind == Kind.SNR, "to snr");
        allow(settings, SourceSettings.NOISE_FLOOR, noiseField.isPresent(), "with a noise-field");
        allow(settings, SourceSettings.FLOW_START, kind == Kind.PACKET_RATE, "to packet-rate");
        this.keys = new KeyReader(settings);
    }

    private static void allow(Settings settings, Setting<?> setting, boolean allowed, String where) {
        if (settings.has(setting) && !allowed) {
            throw setting.error("applies only " + where);
        }
    }

    public SourceSettings.Encoding encoding() {
        return encoding;
    }

    /** What the records hold, counters aside. */
    public Input input() {
        return flows == null ? Input.MEASUREMENTS : Input.FLOWS;
    }

    /** The names of the fields that are measured. */
    public List<String> valueNames() {
        return valueFields.stream().map(FieldPath::name).sorted().toList();
    }

    /** Whether a field names the series, rather than the record's own key. */
    public boolean namesKeys() {
        return keys.namesKeys();
    }

    /** Reads JSON: an object, a list of them, or several in a row. Nothing is taken from text that does not parse. */
    public void readJson(byte[] json, long timestampMillis, Target target) {
        List<JsonNode> records = new ArrayList<>(1);
        try (JsonParser parser = JSON.createParser(json)) {
            while (parser.nextToken() != null) {
                records.add(JSON.readTree(parser));
            }
        } catch (IOException | NumberFormatException e) {
            String cause = e instanceof JsonProcessingException bad ? bad.getOriginalMessage() : e.getMessage();
            target.refuse(new Refusal(Refusal.UNDECODABLE, "not JSON: " + cause));
            return;
        }
        if (records.isEmpty()) {
            target.refuse(new Refusal(Refusal.UNDECODABLE, "the record is empty"));
        }
        records.forEach(record -> readBatch(record, timestampMillis, target));
    }

    public void readAvro(GenericRecord record, long timestampMillis, Target target) {
        readBatch(AvroTree.of(record.getSchema(), record), timestampMillis, target);
    }

    private void readBatch(JsonNode record, long timestampMillis, Target target) {
        JsonNode batch = batchField
                .map(field -> field.in(record))
                .filter(JsonNode::isArray)
                .orElse(record);
        for (JsonNode one : batch.isArray() ? batch : List.of(record)) {
            try {
                if (!one.isObject()) {
                    throw new UnusableRecord(
                            Refusal.UNDECODABLE, "expected a JSON object, but found " + Text.quote(one.toString()));
                } else if (conditions.stream().allMatch(condition -> condition.holdsFor(one))) {
                    read(one, timestampMillis, target);
                } else {
                    target.filtered();
                }
            } catch (UnusableRecord e) {
                target.refuse(e.refusal());
            }
        }
    }

    private void read(JsonNode record, long timestampMillis, Target target) {
        String key = namesKeys() ? keys.read(record) : null;
        Sample sample = sample(record, timestampMillis);
        long received = timestampMillis >= 0
                ? TimeUnit.MILLISECONDS.toMicros(timestampMillis)
                : flows == null ? TimeFieldReader.UNSET : flows.receivedMicros(record);
        InputWarning warning =
                received == TimeFieldReader.UNSET ? null : zoneCheck.check(sample.timeMicros(), received);
        if (warning != null) {
            target.warn(key, warning);
        }
        target.measurement(key, sample);
    }

    private Sample sample(JsonNode record, long timestampMillis) {
        if (!kind.isScalar()) {
            return channels(record, time(record, timestampMillis));
        }
        double value = 0;
        for (FieldPath field : valueFields) {
            value += field.number(record).orElseThrow(() -> field.missing(Refusal.INVALID_VALUE));
        }
        if (flows != null) {
            return flows.read(record, value, timestampMillis);
        }
        if (noiseField.isPresent()) {
            double noise = noiseField.get().number(record).orElse(0);
            value -= noise < 0 && noise >= LOWEST_NOISE ? noise : noiseFloor;
        }
        return new Sample().set(time(record, timestampMillis), value);
    }

    private long time(JsonNode record, long timestampMillis) {
        long time = times.first(timeFields, record);
        // A record that lacks its named time is broken, and its Kafka timestamp would hide that.
        return time != TimeFieldReader.UNSET
                ? time
                : TimeFieldReader.ofTimestamp(timeFields.isEmpty() ? timestampMillis : NO_TIMESTAMP, timeFields);
    }

    private Sample channels(JsonNode record, long time) {
        JsonNode object = valueFields.get(0).in(record);
        if (!object.isObject()) {
            throw new UnusableRecord(
                    Refusal.INVALID_VALUE,
                    "the field " + Text.quote(valueFields.get(0).name()) + " is not an object of channels");
        }
        List<String> names = object.properties().stream().map(Map.Entry::getKey).toList();
        double[] values = names.stream()
                .mapToDouble(name -> {
                    JsonNode value = object.path(name);
                    return value.isNull()
                            ? Double.NaN
                            : value.isBoolean() ? value.asInt() : FieldPath.number(name, value);
                })
                .toArray();
        Channels channels = latestChannels;
        if (!names.equals(channels.names())) {
            channels = Channels.of(names);
            latestChannels = channels;
        }
        return new Sample().set(time, channels, values);
    }
}
