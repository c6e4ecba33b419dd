package dev.tocsin.topology.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.series.Alert;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The exact output of each format, on which users' SIEM rules depend. */
class AlertFormatTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Alert OPENED = alert(Alert.State.OPENED, "edge-1", List.of("flow_1_2", "inj_3"));

    private static Alert alert(Alert.State state, String key, List<String> channels) {
        return new Alert(
                "7f-opened",
                "7f",
                state,
                "north",
                Kind.GRID,
                key,
                "residual",
                1_700_000_060_123_456L,
                1_700_000_000_000_000L,
                41.5,
                30,
                112,
                Double.NaN,
                channels,
                Severity.HIGH,
                "bad-data",
                "Two meters disagree.");
    }

    private static JsonNode tree(String json) throws IOException {
        return JSON.readTree(json.replace("VERSION", ProductIdentity.VERSION));
    }

    @Test
    void text() {
        assertThat(AlertFormat.TEXT.format(OPENED))
                .isEqualTo("2023-11-14T22:14:20Z  OPENED   HIGH      north  edge-1  Two meters disagree.");
    }

    @Test
    void json() throws IOException {
        assertThat(tree(AlertFormat.JSON.format(OPENED))).isEqualTo(tree("""
                {"id": "7f-opened", "incident": "7f", "state": "OPENED", "monitor": "north", "kind": "grid", "key": "edge-1",
                 "detector": "residual", "time": "2023-11-14T22:14:20.123456Z", "onset": "2023-11-14T22:13:20Z",
                 "statistic": 41.5, "threshold": 30.0, "observed": 112.0, "expected": null, "unit": "MW",
                 "channels": ["flow_1_2", "inj_3"], "severity": "HIGH", "cause": "bad-data",
                 "message": "Two meters disagree.", "techniques": ["T0856"]}"""));
    }

    @Test
    void ocsf() throws IOException {
        assertThat(tree(AlertFormat.OCSF.format(OPENED))).isEqualTo(tree("""
                {"class_uid": 2004, "class_name": "Detection Finding", "category_uid": 2, "category_name": "Findings",
                 "activity_id": 1, "activity_name": "Create", "type_uid": 200401,
                 "time": 1700000060123, "start_time": 1700000000000, "end_time": 1700000060123,
                 "severity_id": 4, "severity": "High", "status_id": 1, "status": "New", "status_detail": "bad-data",
                 "is_alert": true, "message": "Two meters disagree.",
                 "metadata": {"version": "1.8.0", "uid": "7f-opened", "correlation_uid": "7f",
                   "product": {"name": "Tocsin", "vendor_name": "Tocsin", "version": "VERSION"}},
                 "finding_info": {"uid": "7f", "title": "Power grid: bad-data", "first_seen_time": 1700000000000,
                   "analytic": {"name": "north", "category": "grid", "algorithm": "residual", "type_id": 3, "type": "Statistical"},
                   "attacks": [{"technique": {"uid": "T0856", "name": "Spoof Reporting Message"}}]},
                 "resources": [{"name": "edge-1", "type": "series"}],
                 "unmapped": {"statistic": 41.5, "threshold": 30.0, "observed": 112.0, "expected": null, "unit": "MW",
                   "channels": ["flow_1_2", "inj_3"]}}"""));
    }

    @Test
    void ecs() throws IOException {
        assertThat(tree(AlertFormat.ECS.format(OPENED))).isEqualTo(tree("""
                {"@timestamp": "2023-11-14T22:14:20.123456Z", "message": "Two meters disagree.", "ecs": {"version": "9.0.0"},
                 "event": {"kind": "alert", "id": "7f-opened", "action": "opened", "reason": "bad-data", "severity": 73,
                   "start": "2023-11-14T22:13:20Z", "module": "tocsin", "dataset": "tocsin.alerts",
                   "category": ["intrusion_detection"], "type": ["info"]},
                 "rule": {"name": "north", "category": "grid", "ruleset": "residual"},
                 "observer": {"vendor": "Tocsin", "product": "Tocsin", "version": "VERSION", "type": "ids"},
                 "threat": {"framework": "MITRE ATT&CK", "technique": {"id": ["T0856"], "name": ["Spoof Reporting Message"]}},
                 "tocsin": {"incident": "7f", "key": "edge-1", "severity": "HIGH", "statistic": 41.5, "threshold": 30.0,
                   "observed": 112.0, "expected": null, "unit": "MW", "channels": ["flow_1_2", "inj_3"]}}"""));
    }

    @Test
    void cef() {
        assertThat(AlertFormat.CEF.format(OPENED))
                .isEqualTo("CEF:0|Tocsin|Tocsin|" + ProductIdentity.VERSION
                        + "|grid:bad-data|Power grid: bad-data|8|rt=1700000060123"
                        + " start=1700000000000 externalId=7f act=OPENED cat=grid reason=bad-data cs1Label=id cs1=7f-opened"
                        + " cs2Label=monitor cs2=north cs3Label=key cs3=edge-1 cs4Label=detector cs4=residual"
                        + " cs5Label=channels cs5=[\"flow_1_2\",\"inj_3\"] cs6Label=techniques cs6=T0856"
                        + " cfp1Label=statistic cfp1=41.5 cfp2Label=threshold cfp2=30.0 cfp3Label=observed cfp3=112.0"
                        + " flexString1Label=unit flexString1=MW msg=Two meters disagree.");
    }

    @Test
    void cefChangesOrdinaryTextByItsOwnEscapesAlone() {
        assertThat(AlertFormat.CEF.format(alert(Alert.State.OPENED, "plant\\user a=b|c\nd é", List.of())))
                .contains(" cs3=plant\\\\user a\\=b|c\\nd é cs4Label=");
    }

    @Test
    void cefStaysWithinTheLengthsOfItsDictionary() throws IOException {
        CefEvent cef = CefEvent.parse(AlertFormat.CEF.format(
                alert(Alert.State.OPENED, "\\".repeat(9000), Collections.nCopies(9, "c".repeat(990)))));
        assertThat(cef.text("cs3")).hasSize(4000).endsWith("\\...");
        assertThat(JSON.readTree(cef.text("cs5"))).hasSize(4);
        assertThat(cef.text("msg")).isEqualTo("Two meters disagree.");
    }

    @Test
    void aClosedIncidentEndsAndNoLongerAlerts() throws IOException {
        Alert closed = alert(Alert.State.CLOSED, "edge-1", List.of());
        assertThat(AlertFormat.OCSF.format(closed)).contains("\"is_alert\":false", "\"status_id\":4");
        assertThat(tree(AlertFormat.ECS.format(closed)).at("/event/end").asText())
                .isEqualTo("2023-11-14T22:14:20.123456Z");
        assertThat(AlertFormat.CEF.format(closed)).contains(" end=1700000060123 ");
    }

    @Test
    void aMonitorsOwnTechniquesReplaceTheUsualOne() throws IOException {
        List<String> own = List.of("T1498.001", "T0814");
        assertThat(tree(AlertFormat.OCSF.format(OPENED, own)).at("/finding_info/attacks"))
                .isEqualTo(tree("""
                [{"technique": {"uid": "T1498", "name": "Network Denial of Service"}, "sub_technique": {"uid": "T1498.001"}},
                 {"technique": {"uid": "T0814"}}]"""));
        assertThat(tree(AlertFormat.ECS.format(OPENED, own)).at("/threat/technique"))
                .isEqualTo(tree("""
                {"id": ["T1498", "T0814"], "subtechnique": {"id": ["T1498.001"]}}"""));
        assertThat(AlertFormat.CEF.format(OPENED, own)).contains(" cs6=T1498.001,T0814 ");
    }

    @Test
    void aRecordFromALaterReleaseIsRefusedByName() {
        var record = AlertRecords.toAvro(OPENED);
        record.setKind("gas");
        assertThatThrownBy(() -> AlertRecords.fromAvro(record))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("gas");
    }
}
