package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.state.Fields;
import java.util.List;

/** The incident that says that a monitor is full and new keys go unwatched. Its key is {@code *}. */
public final class Overflow {
    private final IncidentLifecycle incident;
    private final int limit;

    /** {@code partition} tells apart the parts of one monitor, each of which reports for itself. */
    public Overflow(Monitor monitor, int partition, int limit) {
        this.incident = new IncidentLifecycle(monitor, "*", "key-limit-" + partition);
        this.limit = limit;
    }

    public boolean isOpen() {
        return incident.isOpen();
    }

    /** Opens the incident at the time of the first measurement that was turned away. */
    public Alert open(long timeMicros, String key) {
        String message = "The monitor has reached its limit of " + Text.count(limit, "key") + ", so new ones such as "
                + Text.quote(key) + " are not watched; look for spoofed keys, or raise max-keys.";
        return incident.open(
                timeMicros,
                "key-limit",
                Severity.HIGH,
                evidence(),
                new Finding("key-limit", timeMicros, List.of(), message));
    }

    /** Closes the incident, once no key has been turned away for a while. */
    public Alert close(long timeMicros) {
        return incident.close(timeMicros, evidence(), "recovered", "No new key is being turned away any more.");
    }

    private Evidence evidence() {
        return new Evidence(limit, limit, limit, limit, 0, limit);
    }

    public void transfer(Fields fields) {
        incident.transfer(fields);
    }
}
