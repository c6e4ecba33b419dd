package dev.tocsin.traces.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.grid.residual.MeterModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForeignFormatsTest {
    @TempDir
    Path folder;

    private Object read(String name, String text) throws IOException {
        return new GridSupport().readModel(Files.writeString(folder.resolve(name), text));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            grid.raw | 0, 100.00, 33, 0, 1, 60.00 / made up | PSS/E | psse2mpc
            grid.txt | 0, 100.00, 33, 0, 1, 60.00 / made up | PSS/E | psse2mpc
            grid.sav | anything | PSS/E | psse2mpc
            eq.xml | <?xml version="1.0"?><rdf:RDF xmlns:cim="x"/> | CGMES | pypowsybl
            grid.zip | PK | CGMES | pypowsybl
            net.json | {"_module": "pandapower.auxiliary", "_class": "pandapowerNet"} | pandapower | to_mpc
            """)
    void saysHowToConvertAnotherToolsFile(String name, String text, String format, String tool) {
        assertThatThrownBy(() -> read(name, text))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(name, format, tool)
                .hasMessageNotContaining("\n");
        assertThatThrownBy(() -> read("model.yaml", "type: case\nversion: 1\ncase: " + name))
                .hasMessageContainingAll("model.yaml", format, tool);
    }

    @Test
    void aFaultyCaseThatAnotherToolWroteKeepsItsOwnError() {
        assertThatThrownBy(() -> read("grid.m", "% From pandapower\nmpc.baseMVA = 100;"))
                .hasMessageContaining("gives no bus");
    }

    @Test
    void aModelInJsonIsStillRead() throws IOException {
        assertThat(read("h.json", "{\"type\": \"matrix\", \"version\": 1, \"h\": {\"a\": [1], \"b\": [2]}}"))
                .isInstanceOf(MeterModel.class);
    }
}
