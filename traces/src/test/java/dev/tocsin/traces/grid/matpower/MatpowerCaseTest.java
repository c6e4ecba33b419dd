package dev.tocsin.traces.grid.matpower;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatpowerCaseTest {
    private static final String TABLES = """
            function mpc = tiny
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [
                10 3 0  0 0 0 1 1 0 20;
                25 1 30 0 2 0 1 1 0 20;
            ];
            mpc.gen = [10 32 0 0 0 1 100 1; 25 9 0 0 0 1 100 0];
            mpc.branch = [
                10 25 0 %s;
            ];
            """;

    private static final String PLAIN = "0.5 0 0 0 0 0 0 1";

    private static MeterModel read(String branch, String statements) {
        return MatpowerCase.parse("tiny.m", TABLES.formatted(branch) + statements)
                .meters();
    }

    /** The MW that flow from bus 10 for each radian by which bus 25 lags. */
    private static double susceptance(MeterModel model) {
        return model.response(0, new double[] {-1});
    }

    @Test
    void readsLoadsAndTheGeneratorsInService() {
        assertThat(read(PLAIN, "").network().orElseThrow().buses())
                .containsExactly(new Network.Bus(10, true, 32, 0), new Network.Bus(25, false, 0, 32));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0.5             | 200
            -0.5            | -200
            50/100          | 200
            1 - 0.5         | 200
            1-0.5           | 200
            (1 -0.5)        | 200
            5d-1            | 200
            -2^2/-8         | 200
            2^-1            | 200
            2^3^0/2         | 200
            1./2            | 200
            1/sqrt(4)       | 200
            mpc.baseMVA/400 | 400
            """)
    void aValueMayBeArithmetic(String reactance, double expected) {
        assertThat(susceptance(read(reactance + " 0 0 0 0 0 0 1", ""))).isCloseTo(expected, within(1e-9));
    }

    @Test
    void aTapScalesTheSusceptanceAndAPhaseShiftAddsAConstant() {
        MeterModel model = read("0.5 0 0 0 0 0.8 -30 1", "");
        assertThat(susceptance(model)).isCloseTo(250, within(1e-9));
        assertThat(model.offsetMw(0)).isCloseTo(250 * Math.PI / 6, within(1e-9));
        assertThat(model.offsetMw(model.names().indexOf("inj_25"))).isEqualTo(-model.offsetMw(0));
    }

    @Test
    void parallelBranchesAreNumberedInServiceOrNot() {
        MeterModel model = read("0 0 0 0 0 0 0 0; 10 25 0 " + PLAIN + "; 25 10 0 " + PLAIN, "");
        assertThat(model.names().names())
                .containsExactly("flow_10_25", "flow_10_25_2", "flow_25_10", "inj_10", "inj_25");
        assertThat(IntStream.range(0, 5).mapToDouble(meter -> model.response(meter, new double[] {-1})))
                .containsExactly(0.0, 200.0, -200.0, 400.0, -400.0);
    }

    @Test
    void anIsolatedBusTakesItsBranchesOutOfService() {
        assertThat(read(PLAIN, "mpc.bus(2, 2) = 4;").states()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "% mpc.branch(1, 4) = 9;",
                "%{\nmpc.branch(1, 4) = 9;\n  %{\n  %}\nmpc.branch(1, 4) = 9;\n%}",
                "mpc.bus_name = {\n'it''s 50% [';\n\"b]\"};",
                "mpc.gencost = ones(2, 7)'; mpc.reserves.zones(1, :) = [1 1];",
                "fixed = 0;\nif fixed\n k = find(mpc.gen(:, end) > 0);\n mpc.branch(1, 4) = 9;\nend",
                "return\nmpc.branch(1, 4) = 9;",
                "end\n"
            })
    void passesOverWhatCannotChangeTheGrid(String statements) {
        assertThat(susceptance(read(PLAIN, statements))).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[F, T, R, ... continued\r\n X] = idx_brch;\nvolts = mpc.bus(1, 10) * 1e3; va = mpc.baseMVA * 1e6;\n"
                        + "mpc.branch(:, [R X]) = mpc.branch(:, [R, X]) / (volts^2 / va);",
                "define_constants\nmpc.branch(:, BR_R:BR_X) = mpc.branch(:, BR_R:BR_X) .* [1 0.25];",
                "mpc.branch(end, 4) = 0.125, mpc.bus(:, 4) = mpc.bus(:, 3) * sin(acos(0.85));",
                "mpc.baseMVA = 400; %{\n"
            })
    void runsStatementsThatRescaleTheTables(String statements) {
        assertThat(susceptance(read(PLAIN, statements))).isCloseTo(800, within(1e-9));
    }

    @Test
    void readsVersionOneAndAnyNameForTheResult() {
        String text = TABLES.formatted(PLAIN);
        assertThat(susceptance(
                        MatpowerCase.parse("a.m", text.replace("mpc", "grid")).meters()))
                .isEqualTo(200);
        assertThat(susceptance(MatpowerCase.parse(
                                "a.m", text.replace("mpc.", "").replace("mpc", "[baseMVA, bus, gen, branch]"))
                        .meters()))
                .isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            mpc = scale_load(2, mpc);                | a statement that starts with 'mpc'
            for k = 1:2                              | a statement that starts with 'for'
            eval('mpc.baseMVA = 1')                  | a statement that starts with 'eval'
            if 1, mpc.baseMVA = 1; end               | an 'if'
            if 0, a = 1; else, mpc.baseMVA = 1; end  | an 'if'
            mpc.branch(1, :) = [];                   | the deletion of a part of 'mpc.branch'
            mpc.branch(:, 4) = max(1, 2);            | 'max', which it does not know
            mpc.branch(4) = 2;                       | 'mpc.branch' has no row 4
            mpc.branch(1, 40) = 2;                   | 'mpc.branch' has no column 40
            mpc.branch = mpc.branch';                | cannot run
            mpc.bus = mpc.bus * mpc.bus;             | '*' on matrices of 2 by 10 and 2 by 10
            [a, b] = size(mpc.bus);                  | 'size' with 2 results
            x = 1:1e12;                              | more than the limit
            mpc.gencost = [1 2                       | never closed
            x = [1,, 2];                             | a value is missing
            x = [1 2i];                              | expected a space or a comma
            """)
    void refusesByNameWhatItCannotRun(String statement, String problem) {
        assertThatThrownBy(() -> read(PLAIN, statement))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("tiny.m, line 12: ")
                .hasMessageContaining(problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 0 0 0 0 0 0 1                              | in service with no reactance
            NaN 0 0 0 0 0 0 1                            | the reactance in column 4 is NaN
            0.5 0 0 0 0 0 0 2                            | the status in column 11 is 2
            0.5 0 0                                      | needs at least 11 columns
            0.5 0 0 0 0 0 0 1; 10 25 0                   | this row has 3 values, but those above have 11
            0.5 0 0 0 0 0 0 1; 10 26 0 1 0 0 0 0 0 0 1   | bus 26 is not in the bus table
            """)
    void aWrongRowIsRefusedAtItsLine(String branch, String problem) {
        assertThatThrownBy(() -> read(branch, ""))
                .hasMessageStartingWith("tiny.m, line 10: ")
                .hasMessageContaining(problem);
    }

    @Test
    void damageIsAlwaysAnInputError() {
        String text = TABLES.formatted(PLAIN) + "mpc.bus(:, [3 4]) = -mpc.bus(:, 3:4) / (2^2);";
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 3000; round++) {
            StringBuilder damaged = new StringBuilder(text);
            damaged.setCharAt(random.nextInt(text.length()), "[](){};,:'%-.^e0 \n".charAt(random.nextInt(18)));
            damaged.setLength(round % 5 == 0 ? random.nextInt(text.length()) : text.length());
            try {
                MatpowerCase.parse("a.m", damaged.toString()).meters();
            } catch (InputException e) {
                assertThat(e).hasMessageStartingWith("a.m");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(1500);
        assertThatThrownBy(() -> read(PLAIN, "x = " + "(".repeat(100_000))).hasMessageContaining("nested deeper");
    }
}
