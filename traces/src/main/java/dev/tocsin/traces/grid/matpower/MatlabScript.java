package dev.tocsin.traces.grid.matpower;

import dev.tocsin.detectors.Text;
import dev.tocsin.traces.grid.matpower.MatlabTokenizer.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs the statements of a case file. Assignments to fields that the DC model does not need are passed over. Any other
 * statement is either run or refused, so none that changes the grid is ever ignored.
 */
final class MatlabScript {
    private static final Set<String> NEEDED = Set.of("baseMVA", "bus", "gen", "branch");
    private static final Set<String> BLOCKS = Set.of("if", "else", "elseif", "for", "while", "switch", "try");

    /** What MATPOWER's index functions return, in order, under the names that {@code define_constants} gives. */
    private static final Map<String, String> INDICES = Map.of(
            "idx_bus",
            "PQ=1 PV=2 REF=3 NONE=4 BUS_I=1 BUS_TYPE=2 PD=3 QD=4 GS=5 BS=6 BUS_AREA=7 VM=8 VA=9 BASE_KV=10 ZONE=11"
                    + " VMAX=12 VMIN=13 LAM_P=14 LAM_Q=15 MU_VMAX=16 MU_VMIN=17",
            "idx_brch",
            "F_BUS=1 T_BUS=2 BR_R=3 BR_X=4 BR_B=5 RATE_A=6 RATE_B=7 RATE_C=8 TAP=9 SHIFT=10 BR_STATUS=11 PF=14 QF=15"
                    + " PT=16 QT=17 MU_SF=18 MU_ST=19 ANGMIN=12 ANGMAX=13 MU_ANGMIN=20 MU_ANGMAX=21",
            "idx_gen",
            "GEN_BUS=1 PG=2 QG=3 QMAX=4 QMIN=5 VG=6 MBASE=7 GEN_STATUS=8 PMAX=9 PMIN=10 MU_PMAX=22 MU_PMIN=23"
                    + " MU_QMAX=24 MU_QMIN=25 PC1=11 PC2=12 QC1MIN=13 QC1MAX=14 QC2MIN=15 QC2MAX=16 RAMP_AGC=17"
                    + " RAMP_10=18 RAMP_30=19 RAMP_Q=20 APF=21",
            "idx_cost",
            "PW_LINEAR=1 POLYNOMIAL=2 MODEL=1 STARTUP=2 SHUTDOWN=3 NCOST=4 COST=5");

    private final MatlabTokenizer tokens;
    private final Map<String, MatlabMatrix> variables = new HashMap<>();
    private final MatlabExpressions expressions;

    /** What the names of the case's tables start with; nothing in a case of version 1. */
    private String prefix = "mpc.";

    MatlabScript(MatlabTokenizer tokens) {
        this.tokens = tokens;
        expressions = new MatlabExpressions(tokens, variables);
        if (firstOfStatement().isWord("function")) {
            tokens.take();
            prefix = tokens.peek().is("[") ? "" : tokens.take().text() + ".";
            passOver();
        }
        while (!isLast(firstOfStatement())) {
            statement(tokens.take());
            if (!tokens.peek().endsStatement()) {
                throw tokens.unsupported(tokens.peek().line(), tokens.peek().described() + " here");
            }
        }
    }

    /** One of {@code baseMVA}, {@code bus}, {@code gen} and {@code branch}. */
    Optional<MatlabMatrix> field(String name) {
        return Optional.ofNullable(variables.get(prefix + name));
    }

    private Token firstOfStatement() {
        while (tokens.peek().endsStatement() && tokens.peek().type() != MatlabTokenizer.Type.END) {
            tokens.take();
        }
        return tokens.peek();
    }

    private static boolean isLast(Token token) {
        return token.type() == MatlabTokenizer.Type.END
                || Stream.of("return", "end", "endfunction", "function").anyMatch(token::isWord);
    }

    private void statement(Token first) {
        String name = first.text();
        if (first.is("[")) {
            indices(first);
        } else if (first.isWord("define_constants")) {
            INDICES.values().stream().flatMap(MatlabScript::pairs).forEach(pair -> define(pair[0], pair, first));
        } else if (first.isWord("if")) {
            skipFalseBlock(first);
        } else if (first.type() != MatlabTokenizer.Type.NAME
                || BLOCKS.contains(name)
                || prefix.equals(name + ".")
                || !(tokens.peek().is("=") || name.contains(".") || variables.containsKey(name))) {
            throw tokens.unsupported(first.line(), "a statement that starts with " + first.described());
        } else if (!prefix.isEmpty() && name.startsWith(prefix) && !NEEDED.contains(name.substring(prefix.length()))) {
            passOver();
        } else if (tokens.peek().is("(")) {
            assignPart(first);
        } else {
            tokens.expect("=");
            if (tokens.peek().type() == MatlabTokenizer.Type.TEXT
                    || tokens.peek().is("{")) {
                variables.remove(name);
                passOver();
            } else {
                variables.put(name, expressions.next());
            }
        }
    }

    private void assignPart(Token name) {
        MatlabMatrix whole = variables.get(name.text());
        if (whole == null) {
            throw tokens.error(name.line(), name.described() + " is changed before it is given");
        }
        MatlabExpressions.Part part = expressions.part(name, whole);
        tokens.expect("=");
        MatlabMatrix value = expressions.next();
        if (value.size() != 1 && (value.height() != part.rows.length || value.width() != part.columns.length)) {
            throw tokens.unsupported(
                    name.line(),
                    value.size() == 0
                            ? "the deletion of a part of " + name.described()
                            : "an assignment of " + value.shape() + " values to a part of " + name.described()
                                    + " with another shape");
        }
        variables.put(name.text(), whole.with(part.rows, part.columns, value));
    }

    /** {@code [F_BUS, T_BUS, ...] = idx_brch}: the names are the file's own, and take the values by position. */
    private void indices(Token first) {
        List<String> names = new ArrayList<>();
        while (tokens.peek().type() == MatlabTokenizer.Type.NAME
                || tokens.peek().is("~")) {
            names.add(tokens.take().text());
            tokens.skip(",");
        }
        tokens.expect("]");
        tokens.expect("=");
        Token function = tokens.take();
        List<String[]> pairs = pairs(INDICES.getOrDefault(function.text(), "")).toList();
        if (pairs.size() < Math.max(1, names.size())) {
            throw tokens.unsupported(
                    first.line(), function.described() + " with " + Text.count(names.size(), "result"));
        } else if (tokens.skip("(")) {
            tokens.expect(")");
        }
        for (int i = 0; i < names.size(); i++) {
            define(names.get(i), pairs.get(i), first);
        }
    }

    private static Stream<String[]> pairs(String listed) {
        return Pattern.compile(" ")
                .splitAsStream(listed)
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("=", 2));
    }

    private void define(String name, String[] pair, Token place) {
        variables.put(name, MatlabMatrix.row(place.line(), Integer.parseInt(pair[1])));
    }

    /** Some cases keep a variant behind a switch that is off. */
    private void skipFalseBlock(Token first) {
        MatlabMatrix condition = expressions.next();
        boolean off = condition.size() == 1
                && condition.get(0, 0) == 0
                && tokens.peek().endsStatement();
        while (off
                && firstOfStatement().type() != MatlabTokenizer.Type.END
                && !BLOCKS.contains(tokens.peek().text())) {
            if (tokens.peek().isWord("end") || tokens.peek().isWord("endif")) {
                tokens.take();
                return;
            }
            passOver();
        }
        throw tokens.unsupported(first.line(), "an 'if', unless it is a plain block that is switched off");
    }

    private void passOver() {
        int line = tokens.peek().line();
        int depth = 0;
        while (depth > 0 || !tokens.peek().endsStatement()) {
            Token token = tokens.take();
            if (token.type() == MatlabTokenizer.Type.END) {
                throw tokens.error(line, "a bracket is never closed; the file may be cut short");
            }
            depth += token.is("(") || token.is("[") || token.is("{")
                    ? 1
                    : token.is(")") || token.is("]") || token.is("}") ? -1 : 0;
        }
    }
}
