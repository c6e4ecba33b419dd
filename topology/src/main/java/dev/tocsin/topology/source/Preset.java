package dev.tocsin.topology.source;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Settings;
import java.util.List;

/** The fields of well-known telemetry, as the settings that a user would otherwise write. */
public enum Preset {
    TELEGRAF_NET(
            Kind.PACKET_RATE,
            "batch-field metrics",
            "where name=net tags.interface!=all",
            "time-field timestamp",
            "key-field tags.host tags.interface",
            "value-field fields.packets_recv",
            "counter true"),
    TELEGRAF_WIRELESS(
            Kind.SNR,
            "batch-field metrics",
            "where name=wireless",
            "time-field timestamp",
            "key-field tags.host tags.interface",
            "value-field fields.level",
            "noise-field fields.noise"),
    GOFLOW2(
            Kind.PACKET_RATE,
            "time-field time_flow_end_ns time_received_ns",
            "flow-start-field time_flow_start_ns",
            "time-unit ns",
            "key-field dst_addr",
            "value-field packets",
            "sampling-field sampling_rate"),
    PMACCT(
            Kind.PACKET_RATE,
            "where event_type!=purge_init event_type!=purge_close",
            "time-field timestamp_end timestamp_start timestamp_arrival stamp_updated",
            "flow-start-field timestamp_start stamp_inserted",
            "key-field ip_dst",
            "value-field packets",
            "sampling-field sampling_rate"),
    /** Zeek logs a connection that just stops only after five idle minutes, hence the longer grace. */
    ZEEK_CONN(
            Kind.PACKET_RATE,
            "flow-start-field ts",
            "flow-seconds-field duration",
            "key-field id.resp_h",
            "value-field orig_pkts",
            "grace 6m");

    private final Kind kind;
    private final String lines;

    /** Each line is a setting's name and its values. */
    Preset(Kind kind, String... lines) {
        this.kind = kind;
        this.lines = String.join("\n", lines);
    }

    public Kind kind() {
        return kind;
    }

    /** The settings, with those of their preset added where they leave them out. */
    public static Settings expand(Settings given) {
        Settings settings = given;
        for (String line : given.find(SourceSettings.PRESET)
                .map(preset -> preset.lines)
                .orElse("")
                .lines()
                .toList()) {
            List<String> words = List.of(line.split(" ", -1));
            if (!given.names().contains(words.get(0))) {
                settings = settings.with(words.get(0), words.subList(1, words.size()));
            }
        }
        return settings;
    }

    /** A preset's own filter still holds beside the user's. */
    List<FieldFilter> conditions() {
        return expand(Settings.of("preset", name().replace('_', '-'))).all(SourceSettings.WHERE);
    }
}
