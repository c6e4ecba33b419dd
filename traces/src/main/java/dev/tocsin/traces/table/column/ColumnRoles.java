package dev.tocsin.traces.table.column;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.ReadLog;
import dev.tocsin.traces.table.TableSettings;
import dev.tocsin.traces.table.row.Table;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The role of each of a table's columns. A role that no column has is {@link ColumnPool#NONE}. */
@Internal
public final class ColumnRoles {
    private static final Pattern OTHER_POWER_UNIT = Pattern.compile("(?i)(?:.*[ _(\\[])?([kg]?w|p\\.?u\\.?)[)\\]]?");

    public final TimeColumns times;
    public final int key;
    /** In a long table, the column that says which channel or series each row's one value belongs to. */
    public final int tag;
    /** A historian's verdict on each row's one value. */
    public final int quality;

    public final int[] values;
    /** Columns of text or of identifiers that were given no role. */
    public final int[] unused;

    private final Table table;
    private final ColumnPool columns;
    private final Kind kind;

    public ColumnRoles(Table table, Kind kind, Settings settings, ReadLog log) {
        this.table = table;
        this.kind = kind;
        columns = new ColumnPool(table);
        if (!settings.has(TableSettings.VALUE_COLUMN) && table.names().containsAll(List.of("id.resp_h", "orig_pkts"))) {
            throw new InputException(
                    table.name()
                            + ": is Zeek's log of connections, whose rows are flows and not rates; read it with --preset zeek-conn");
        }
        columns.take(TableSettings.IGNORE_COLUMN, settings);
        int givenTime = one(TableSettings.TIME_COLUMN, settings);
        int givenKey = one(TableSettings.KEY_COLUMN, settings);
        int givenTag = one(TableSettings.TAG_COLUMN, settings);
        int[] givenValues = columns.take(TableSettings.VALUE_COLUMN, settings);
        key = givenKey != ColumnPool.NONE
                ? givenKey
                : columns.takeNamed(name -> ColumnNames.bare(name).equals("key"));
        times = TimeColumns.find(table, columns, givenTime, settings);
        tag = givenTag != ColumnPool.NONE ? givenTag : columns.take(findTag(givenValues));
        values = givenValues.length > 0 ? givenValues : findValues(log);
        quality = values.length > 1
                ? ColumnPool.NONE
                : columns.takeNamed(name -> ColumnNames.bare(name).equals("quality"));
        unused = columns.free(column -> columns.content(column) == CellType.TEXT || isIdentifier(column));
        if (values.length > 1 && (tag != ColumnPool.NONE || (kind.isScalar() && key != ColumnPool.NONE))) {
            throw new InputException(table.name() + ": more than one column could hold the value: "
                    + columns.list(values) + "; choose one with --value-column");
        } else if (!kind.isScalar() && tag == ColumnPool.NONE) {
            checkChannels();
        }
    }

    /** Whether each value column is a series of its own. */
    public boolean isWide() {
        return kind.isScalar() && values.length > 1;
    }

    /** The number of cells up to the last that has a role. */
    public int width() {
        return 1
                + IntStream.concat(
                                IntStream.of(
                                        times.time(),
                                        times.rest().stream()
                                                .max(Integer::compare)
                                                .orElse(0),
                                        key,
                                        tag),
                                IntStream.of(values))
                        .max()
                        .orElse(0);
    }

    /** The names of the value columns, as channels or as the keys of a wide table. */
    public List<String> valueNames() {
        Map<String, Integer> seen = new LinkedHashMap<>();
        for (int column : values) {
            String name = columns.name(column).isEmpty()
                    ? table.label(column)
                    : ColumnNames.channel(columns.name(column), kind);
            Integer twin = seen.put(name, column);
            if (twin != null) {
                throw columns.twins(twin, column);
            }
        }
        return List.copyOf(seen.keySet());
    }

    private int one(Setting<String> setting, Settings settings) {
        return settings.find(setting).isPresent() ? columns.take(setting, settings)[0] : ColumnPool.NONE;
    }

    private int findTag(int[] givenValues) {
        boolean oneValue = givenValues.length == 1
                || columns.first(column -> ColumnNames.isValue(columns.name(column), kind)) != ColumnPool.NONE
                || columns.free(this::isValue).length == 1;
        if (!oneValue || (kind.isScalar() && key != ColumnPool.NONE)) {
            return ColumnPool.NONE;
        }
        IntPredicate text = column -> columns.content(column) == CellType.TEXT;
        int named = columns.first(
                column -> ColumnNames.isTag(columns.name(column)) && (text.test(column) || !kind.isScalar()));
        if (named != ColumnPool.NONE || kind.isScalar()) {
            return named;
        }
        int[] likely =
                columns.free(text.and(column -> ColumnNames.isIdentity(columns.name(column)) || !table.isNamed()));
        return likely.length == 1 ? likely[0] : ColumnPool.NONE;
    }

    private int[] findValues(ReadLog log) {
        int named = kind.isScalar() || tag != ColumnPool.NONE
                ? columns.takeNamed(name -> ColumnNames.isValue(name, kind))
                : ColumnPool.NONE;
        int[] found = {named};
        if (named == ColumnPool.NONE) {
            columns.judgeEmptyColumns();
            int[] left = columns.free(column -> true);
            found = left.length == 1 ? left : columns.free(this::isValue);
        }
        if (found.length == 0) {
            throw new InputException(table.name() + ": found no column of values among " + columns.listAll()
                    + "; name it with --value-column");
        } else if (found.length > 1
                && columns.free(column -> columns.content(column) == CellType.TIME).length == found.length - 1
                && IntStream.of(found).skip(1).allMatch(column -> columns.content(column - 1) == CellType.TIME)) {
            throw new InputException(table.name() + ": each column of values has its own column of times;"
                    + " read one pair with --time-column and --value-column, or export one time for all");
        }
        BitSet chosen = new BitSet();
        IntStream.of(found).forEach(chosen::set);
        int[] others = columns.free(column -> !chosen.get(column)
                && !isRowNumber(column)
                && !ColumnNames.bare(columns.name(column)).equals("quality"));
        if (others.length > 0) {
            log.note(table.name() + ": left out the column" + (others.length > 1 ? "s " : " ") + columns.list(others));
        }
        if (kind.isScalar() && found.length > 1 && key == ColumnPool.NONE && tag == ColumnPool.NONE) {
            log.note(table.name() + ": read each of " + found.length
                    + " columns as a series of its own; --value-column picks one");
        }
        if (kind.isScalar()) {
            checkMeaning(found, log);
        }
        columns.reserve(chosen);
        return found;
    }

    /** A column that no flag chose must not be named for something else. */
    private void checkMeaning(int[] found, ReadLog log) {
        int[] other = IntStream.of(found)
                .filter(column -> ColumnNames.isOtherKind(columns.name(column), kind))
                .toArray();
        int[] volumes = IntStream.of(found)
                .filter(column -> ColumnNames.isVolume(columns.name(column)))
                .toArray();
        if (other.length > 0) {
            throw new InputException(table.name() + ": the column " + columns.list(other) + " does not sound like "
                    + kind.id() + "; check --kind, or choose it with --value-column");
        } else if (volumes.length > 0) {
            log.note("warning: " + table.name() + ": " + columns.list(volumes)
                    + " may hold bytes or bits, but alerts will give the values in " + kind.unit());
        }
    }

    private boolean isValue(int column) {
        return !isRowNumber(column)
                && !isIdentifier(column)
                && !ColumnNames.isTime(columns.name(column))
                && switch (columns.content(column)) {
                    case NUMBER -> true;
                    case STATUS, EMPTY -> !kind.isScalar();
                    case TIME, TEXT -> false;
                };
    }

    /** A column such as node_id, with a few whole numbers that come again and again. */
    private boolean isIdentifier(int column) {
        if (!ColumnNames.isNumberedIdentity(columns.name(column))) {
            return false;
        }
        List<String> cells = table.sample(column);
        return cells.stream().allMatch(cell -> cell.matches("\\d*"))
                && cells.stream().distinct().count() <= cells.size() / 2 + 1;
    }

    /** A column such as the index that pandas writes. */
    private boolean isRowNumber(int column) {
        return ColumnNames.isRowNumber(columns.name(column))
                && table.sample(column).stream()
                                .filter(cell -> cell.matches("\\d+"))
                                .distinct()
                                .count()
                        > 0.9 * table.sample(column).size();
    }

    private void checkChannels() {
        if (!table.isNamed()) {
            throw new InputException(
                    table.name() + ": has no header, and " + kind.id() + " channels need their names in one");
        }
        for (int column : values) {
            Matcher unit = OTHER_POWER_UNIT.matcher((columns.name(column) + " " + table.unit(column)).strip());
            if (kind == Kind.GRID && unit.matches()) {
                throw new InputException(table.name() + ", column " + table.label(column) + ": is in "
                        + Text.quote(unit.group(1)) + ", but grid channels must be in MW");
            }
        }
    }
}
