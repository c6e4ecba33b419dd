package dev.tocsin.traces.table;

import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Shared;
import java.util.List;

/** The settings that say how to read a table. */
public final class TableSettings {
    static final Setting<String> TIME_COLUMN =
            Setting.text("time-column", "NAME", "The column of times. Default: the one so named, else the first.");
    static final Setting<String> KEY_COLUMN = Setting.text(
            "key-column", "NAME", "The column that names the series. Default: 'key', else the file's name is the key.");
    static final Setting<String> VALUE_COLUMN =
            Setting.text("value-column", "NAME", "The column of values. Default: the only one left.");
    static final Setting<String> IGNORE_COLUMN = Setting.text(
                    "ignore-column", "NAME", "A column to leave out. May be repeated.")
            .repeatable();

    private TableSettings() {}

    public static List<Setting<?>> all() {
        return List.of(TIME_COLUMN, KEY_COLUMN, VALUE_COLUMN, IGNORE_COLUMN, Shared.INTERVAL, Shared.ZONE);
    }
}
