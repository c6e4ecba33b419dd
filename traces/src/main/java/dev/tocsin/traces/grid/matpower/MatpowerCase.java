package dev.tocsin.traces.grid.matpower;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.Network;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The grid of a MATPOWER case of version 1 or 2. Columns are numbered from 1, as in MATPOWER's CASEFORMAT. */
public final class MatpowerCase {
    private static final int MOST_BYTES = 128 << 20;
    private static final int LOAD = 1;
    private static final int SLACK = 3;
    private static final int ISOLATED = 4;

    private final String file;
    private final MatlabTokenizer tokens;
    private final MatlabScript script;

    /** The type of each bus, by its number. */
    private final Map<Long, Long> types = new HashMap<>();

    private MatpowerCase(String file, String text) {
        this.file = file;
        tokens = new MatlabTokenizer(file, text);
        script = new MatlabScript(tokens);
    }

    /** Reads a case file, or throws {@link InputException}. */
    public static Network read(Path path) {
        String file = Text.printable(path.toString());
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MOST_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw new InputException(file + ": no such file", e);
        } catch (IOException e) {
            throw new InputException(file + ": cannot be read: " + e.getMessage(), e);
        }
        String text = new String(bytes, UTF_8);
        if (bytes.length > MOST_BYTES) {
            throw new InputException(file + ": larger than the limit of 128 MB for a case");
        } else if (text.indexOf('\0') >= 0) {
            throw new InputException(
                    file + ": not a text file in UTF-8; in MATPOWER, savecase('grid.m', mpc) writes one");
        }
        return parse(file, text);
    }

    /** Reads the text of a case; {@code file} names it in errors. */
    public static Network parse(String file, String text) {
        return new MatpowerCase(file, text).network();
    }

    private Network network() {
        MatlabMatrix base = required("baseMVA");
        if (base.size() != 1 || !(base.get(0, 0) > 0 && Double.isFinite(base.get(0, 0)))) {
            throw new InputException(file + ": baseMVA must be one number above zero");
        }
        List<Row> busRows = rows("bus", required("bus"), 5);
        for (Row row : busRows) {
            if (types.put(row.whole(1, "bus number", 1, 1L << 53), row.whole(2, "bus type", 1, ISOLATED)) != null) {
                throw row.error("bus " + row.bus(1) + " is listed twice");
            }
        }
        Map<Long, Double> generation = new HashMap<>();
        List<Row> generatorRows =
                script.field("gen").map(table -> rows("gen", table, 8)).orElse(List.of());
        for (Row row : generatorRows) {
            generation.merge(row.bus(1), row.number(8, "status") > 0 ? row.number(2, "Pg") : 0, Double::sum);
        }
        List<Network.Bus> buses = busRows.stream()
                .map(row -> new Network.Bus(
                        row.bus(1),
                        row.hasType(1, SLACK),
                        generation.getOrDefault(row.bus(1), 0.0),
                        row.number(3, "Pd") + row.number(5, "Gs")))
                .toList();
        List<Row> branchRows = rows("branch", required("branch"), 11);
        return new Network(
                buses,
                branchRows.stream().map(row -> branch(row, base.get(0, 0))).toList(),
                ac(base.get(0, 0), busRows, generatorRows, branchRows));
    }

    /** Null if a number that only the AC equations need is not finite: the DC model does without them. */
    private static @Nullable AcCase ac(double baseMva, List<Row> buses, List<Row> generators, List<Row> branches) {
        Map<Long, List<Row>> running = generators.stream()
                .filter(row -> row.number(8, "status") > 0)
                .collect(Collectors.groupingBy(row -> row.bus(1)));
        List<AcCase.Node> nodes = buses.stream()
                .map(row -> node(row, running.getOrDefault(row.bus(1), List.of())))
                .toList();
        List<AcCase.Impedance> impedances = branches.stream()
                .map(row -> new AcCase.Impedance(
                        row.or(3, 0), row.or(4, 0), row.or(5, 0), row.or(9, 0) == 0 ? 1 : row.or(9, 0)))
                .toList();
        double sum = nodes.stream()
                        .mapToDouble(node -> node.setpoint()
                                + node.voltage()
                                + node.angleRadians()
                                + node.generationMvar()
                                + node.loadMvar()
                                + node.shuntMvar())
                        .sum()
                + impedances.stream()
                        .mapToDouble(branch -> branch.resistance() + branch.charging())
                        .sum();
        return Double.isFinite(sum) ? new AcCase(baseMva, nodes, impedances) : null;
    }

    private static AcCase.Node node(Row bus, List<Row> generators) {
        return new AcCase.Node(
                generators.isEmpty() || bus.hasType(1, LOAD)
                        ? 0
                        : generators.get(0).or(6, 1),
                bus.or(8, 1) <= 0 ? 1 : bus.or(8, 1),
                Math.toRadians(bus.or(9, 0)),
                generators.stream().mapToDouble(row -> row.or(3, 0)).sum(),
                bus.or(4, 0),
                bus.or(5, 0),
                bus.or(6, 0));
    }

    private static Network.Branch branch(Row row, double baseMva) {
        long from = row.bus(1);
        long to = row.bus(2);
        if (row.whole(11, "status", 0, 1) == 0 || row.hasType(1, ISOLATED) || row.hasType(2, ISOLATED)) {
            return new Network.Branch(from, to, 0, 0);
        }
        double tap = row.number(9, "tap ratio");
        double mwPerRadian = baseMva / (row.number(4, "reactance") * (tap == 0 ? 1 : tap));
        if (!(Math.abs(mwPerRadian) < 1e20)) {
            throw row.error("the branch from " + from + " to " + to + " is in service with no reactance, which the DC"
                    + " model cannot take; give it a small one, or merge its buses");
        }
        return new Network.Branch(from, to, mwPerRadian, Math.toRadians(row.number(10, "phase shift")));
    }

    private MatlabMatrix required(String name) {
        return script.field(name)
                .filter(table -> table.size() > 0)
                .orElseThrow(() -> new InputException(file + ": not a MATPOWER case, because it gives no " + name));
    }

    private List<Row> rows(String name, MatlabMatrix table, int columns) {
        if (table.height() > 0 && table.width() < columns) {
            throw tokens.error(
                    table.line(0),
                    "the " + name + " table needs at least " + columns + " columns, and has " + table.width());
        }
        return IntStream.range(0, table.height())
                .mapToObj(row -> new Row(table, row))
                .toList();
    }

    private final class Row {
        private final MatlabMatrix table;
        private final int row;

        Row(MatlabMatrix table, int row) {
            this.table = table;
            this.row = row;
        }

        /** Whatever the column holds, or the fallback if the table is narrower. */
        double or(int column, double fallback) {
            return column <= table.width() ? table.get(row, column - 1) : fallback;
        }

        double number(int column, String what) {
            double value = table.get(row, column - 1);
            if (!Double.isFinite(value)) {
                throw error("the " + what + " in column " + column + " is " + value + ", but must be a finite number");
            }
            return value;
        }

        long whole(int column, String what, long least, long most) {
            double value = number(column, what);
            if (value != Math.rint(value) || value < (double) least || value > (double) most) {
                throw error("the " + what + " in column " + column + " is " + Text.number(value)
                        + ", but must be a whole number from " + least
                        + (most > Integer.MAX_VALUE ? "" : " to " + most));
            }
            return (long) value;
        }

        long bus(int column) {
            long number = whole(column, "bus number", 1, 1L << 53);
            if (!types.containsKey(number)) {
                throw error("bus " + number + " is not in the bus table");
            }
            return number;
        }

        boolean hasType(int column, long type) {
            return types.getOrDefault(bus(column), 0L) == type;
        }

        InputException error(String problem) {
            return tokens.error(table.line(row), problem);
        }
    }
}
