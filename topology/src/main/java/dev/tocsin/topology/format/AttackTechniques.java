package dev.tocsin.topology.format;

import dev.tocsin.detectors.Kind;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The MITRE ATT&amp;CK techniques that each kind of monitor watches for, as version 18 numbers them. */
final class AttackTechniques {
    private static final Map<String, String> NAMES = Map.of(
            "T1498", "Network Denial of Service",
            "T1464", "Network Denial of Service",
            "T0856", "Spoof Reporting Message",
            "T0831", "Manipulation of Control");

    private AttackTechniques() {}

    /** The monitor's own techniques or, if it has none, the usual one of its kind. */
    static List<String> of(Kind kind, List<String> overrides) {
        if (!overrides.isEmpty()) {
            return overrides;
        }
        return List.of(
                switch (kind) {
                    case PACKET_RATE -> "T1498";
                    case SNR -> "T1464";
                    case GRID -> "T0856";
                    case WATER -> "T0831";
                });
    }

    /** T1498 for the sub-technique T1498.001, and for T1498 itself. */
    static String parent(String technique) {
        int dot = technique.indexOf('.');
        return dot < 0 ? technique : technique.substring(0, dot);
    }

    static Optional<String> name(String technique) {
        return Optional.ofNullable(NAMES.get(technique));
    }
}
