package dev.tocsin.traces.grid.matpower;

import dev.tocsin.detectors.Text;
import dev.tocsin.traces.grid.matpower.MatlabTokenizer.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Evaluates MATLAB expressions: numbers, variables, matrices, ranges, indexing by row and column, arithmetic element by
 * element, and a few functions. Anything else is refused by name.
 */
final class MatlabExpressions {
    /** The rows and columns, from 0, that an index picks. */
    static final class Part {
        final int[] rows;
        final int[] columns;

        Part(int[] rows, int[] columns) {
            this.rows = rows;
            this.columns = columns;
        }
    }

    private static final int DEEPEST = 64;

    /** The values that one file may compute, which bounds its time and memory. */
    private static final long MOST_VALUES = 30_000_000;

    private static final int NO_END = -1;

    private static final Map<String, Double> CONSTANTS = Map.of(
            "pi",
            Math.PI,
            "Inf",
            Double.POSITIVE_INFINITY,
            "inf",
            Double.POSITIVE_INFINITY,
            "NaN",
            Double.NaN,
            "nan",
            Double.NaN,
            "true",
            1.0,
            "false",
            0.0);

    private static final Map<String, DoubleUnaryOperator> FUNCTIONS = Map.of(
            "sqrt",
            StrictMath::sqrt,
            "abs",
            StrictMath::abs,
            "sin",
            StrictMath::sin,
            "cos",
            StrictMath::cos,
            "tan",
            StrictMath::tan,
            "asin",
            StrictMath::asin,
            "acos",
            StrictMath::acos,
            "atan",
            StrictMath::atan,
            "exp",
            StrictMath::exp,
            "log",
            StrictMath::log);

    private final MatlabTokenizer tokens;
    private final Map<String, MatlabMatrix> variables;
    private boolean inBrackets;

    /** What {@code end} stands for in the index being read. */
    private int end = NO_END;

    private int depth;
    private long computed;

    MatlabExpressions(MatlabTokenizer tokens, Map<String, MatlabMatrix> variables) {
        this.tokens = tokens;
        this.variables = variables;
    }

    MatlabMatrix next() {
        int line = tokens.peek().line();
        MatlabMatrix first = sum();
        if (!tokens.skip(":")) {
            return first;
        }
        MatlabMatrix last = sum();
        if (first.size() != 1 || last.size() != 1 || tokens.peek().is(":")) {
            throw tokens.unsupported(line, "a range other than first:last");
        }
        double count = Math.max(0, Math.floor(last.get(0, 0) - first.get(0, 0)) + 1);
        spend(line, count);
        return MatlabMatrix.row(
                line,
                IntStream.range(0, (int) count)
                        .mapToDouble(i -> first.get(0, 0) + i)
                        .toArray());
    }

    private MatlabMatrix sum() {
        MatlabMatrix value = product();
        while ((tokens.peek().is("+") || tokens.peek().is("-"))
                && !(inBrackets && tokens.peek().spaceBefore() && !tokens.peek().spaceAfter())) {
            value = apply(value, tokens.take(), product());
        }
        return value;
    }

    private MatlabMatrix product() {
        MatlabMatrix value = signed(this::power);
        while (tokens.peek().is("*")
                || tokens.peek().is("/")
                || tokens.peek().is(".*")
                || tokens.peek().is("./")) {
            value = apply(value, tokens.take(), signed(this::power));
        }
        return value;
    }

    private MatlabMatrix signed(Supplier<MatlabMatrix> operand) {
        boolean negative = false;
        while (tokens.peek().is("+") || tokens.peek().is("-")) {
            negative ^= tokens.take().is("-");
        }
        int line = tokens.peek().line();
        MatlabMatrix value = operand.get();
        spend(line, negative ? value.size() : 0);
        return negative ? value.map(x -> -x) : value;
    }

    private MatlabMatrix power() {
        MatlabMatrix value = primary();
        while (tokens.peek().is("^") || tokens.peek().is(".^")) {
            value = apply(value, tokens.take(), signed(this::primary));
        }
        return value;
    }

    private MatlabMatrix apply(MatlabMatrix left, Token operator, MatlabMatrix right) {
        boolean scalar = left.size() == 1 || right.size() == 1;
        boolean elementwise = switch (operator.text()) {
            case "*" -> scalar;
            case "/" -> right.size() == 1;
            case "^" -> left.size() == 1 && right.size() == 1;
            default -> scalar || (left.height() == right.height() && left.width() == right.width());
        };
        if (!elementwise) {
            throw tokens.unsupported(
                    operator.line(),
                    operator.described() + " on matrices of " + left.shape() + " and " + right.shape());
        }
        spend(operator.line(), Math.max(left.size(), right.size()));
        return left.combine(
                right,
                switch (operator.text()) {
                    case "+" -> (a, b) -> a + b;
                    case "-" -> (a, b) -> a - b;
                    case "*", ".*" -> (a, b) -> a * b;
                    case "/", "./" -> (a, b) -> a / b;
                    default -> StrictMath::pow;
                });
    }

    private MatlabMatrix primary() {
        Token token = tokens.take();
        if (token.type() == MatlabTokenizer.Type.NUMBER) {
            return MatlabMatrix.row(
                    token.line(),
                    Double.parseDouble(token.text().replace('d', 'e').replace('D', 'e')));
        } else if (token.type() == MatlabTokenizer.Type.NAME) {
            return named(token);
        } else if (token.is("(")) {
            return inParentheses();
        } else if (token.is("[")) {
            return nested(true, end, () -> table(token.line()));
        }
        throw tokens.error(token.line(), "expected a number, but found " + token.described());
    }

    private MatlabMatrix inParentheses() {
        MatlabMatrix value = nested(false, end, this::next);
        tokens.expect(")");
        return value;
    }

    private MatlabMatrix named(Token name) {
        boolean called = tokens.peek().is("(") && !(inBrackets && tokens.peek().spaceBefore());
        MatlabMatrix variable = variables.get(name.text());
        DoubleUnaryOperator function = FUNCTIONS.get(name.text());
        Double constant = name.isWord("end") && end != NO_END ? Double.valueOf(end) : CONSTANTS.get(name.text());
        if (variable != null) {
            if (!called) {
                return variable;
            }
            Part part = part(name, variable);
            return variable.select(part.rows, part.columns);
        } else if (function != null && called) {
            tokens.take();
            MatlabMatrix argument = inParentheses();
            spend(name.line(), argument.size());
            return argument.map(function);
        } else if (constant != null && !called) {
            return MatlabMatrix.row(name.line(), constant);
        }
        throw tokens.unsupported(name.line(), name.described() + ", which it does not know");
    }

    /** Reads {@code (rows, columns)}. */
    Part part(Token name, MatlabMatrix matrix) {
        tokens.expect("(");
        int[] rows = positions(name, "row", matrix.height());
        if (!tokens.skip(",")) {
            throw tokens.unsupported(name.line(), "an index of " + name.described() + " other than (rows, columns)");
        }
        int[] columns = positions(name, "column", matrix.width());
        tokens.expect(")");
        spend(name.line(), (double) rows.length * columns.length);
        return new Part(rows, columns);
    }

    private int[] positions(Token name, String what, int count) {
        if (tokens.skip(":")) {
            return IntStream.range(0, count).toArray();
        }
        double[] given = nested(false, count, this::next).values();
        for (double position : given) {
            if (!(position >= 1 && position <= count && position == Math.rint(position))) {
                throw tokens.error(name.line(), name.described() + " has no " + what + " " + Text.number(position));
            }
        }
        return Arrays.stream(given).mapToInt(position -> (int) position - 1).toArray();
    }

    private MatlabMatrix table(int opened) {
        List<double[]> rows = new ArrayList<>();
        IntStream.Builder lines = IntStream.builder();
        while (!tokens.skip("]")) {
            int line = tokens.peek().line();
            if (tokens.peek().type() == MatlabTokenizer.Type.END) {
                throw tokens.error(opened, "this table is never closed; the file may be cut short");
            } else if (tokens.peek().is(",")) {
                throw tokens.error(line, "a value is missing before a comma");
            } else if (tokens.skip(";") || tokens.skip("\n")) {
                continue;
            }
            for (double[] row : sideBySide(line)) {
                if (!rows.isEmpty() && row.length != rows.get(0).length) {
                    throw tokens.error(
                            line,
                            "this row has " + Text.count(row.length, "value") + ", but those above have "
                                    + rows.get(0).length);
                }
                rows.add(row);
                lines.add(line);
            }
        }
        return new MatlabMatrix(rows.toArray(double[][]::new), lines.build().toArray());
    }

    /** The rows that one line of a table gives: more than one where it names matrices. */
    private double[][] sideBySide(int line) {
        List<MatlabMatrix> parts = new ArrayList<>();
        while (!tokens.peek().is("]") && !tokens.peek().endsStatement()) {
            MatlabMatrix part = next();
            spend(line, part.size());
            if (part.size() > 0) {
                parts.add(part);
            }
            Token after = tokens.peek();
            if (!tokens.skip(",") && !after.spaceBefore() && !after.is("]") && !after.endsStatement()) {
                throw tokens.error(
                        after.line(), "expected a space or a comma after a value, but found " + after.described());
            }
        }
        int height = parts.isEmpty() ? 0 : parts.get(0).height();
        if (parts.stream().anyMatch(part -> part.height() != height)) {
            throw tokens.error(line, "matrices side by side must have the same number of rows");
        }
        double[][] rows =
                new double[height][parts.stream().mapToInt(MatlabMatrix::width).sum()];
        for (int row = 0; row < height; row++) {
            int filled = 0;
            for (MatlabMatrix part : parts) {
                for (int column = 0; column < part.width(); column++) {
                    rows[row][filled++] = part.get(row, column);
                }
            }
        }
        return rows;
    }

    private MatlabMatrix nested(boolean brackets, int innerEnd, Supplier<MatlabMatrix> inner) {
        if (++depth > DEEPEST) {
            throw tokens.error(tokens.peek().line(), "brackets are nested deeper than the limit of " + DEEPEST);
        }
        boolean outerBrackets = inBrackets;
        int outerEnd = end;
        inBrackets = brackets;
        end = innerEnd;
        MatlabMatrix value = inner.get();
        inBrackets = outerBrackets;
        end = outerEnd;
        depth--;
        return value;
    }

    private void spend(int line, double values) {
        if (!(values <= MOST_VALUES - computed)) {
            throw tokens.error(line, "the file computes more than the limit of " + Text.count(MOST_VALUES, "value"));
        }
        computed += (long) values;
    }
}
