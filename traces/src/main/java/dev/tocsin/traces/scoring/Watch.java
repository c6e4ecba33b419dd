package dev.tocsin.traces.scoring;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.series.SeriesListener;
import dev.tocsin.traces.Label;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Listens to one series, and keeps what scoring needs: how long it was watched, its incidents and its raw alarms. */
public final class Watch implements SeriesListener {
    /** A step of this many mean steps, and of over a minute, is a break in the recording, which nobody watched. */
    private static final int BREAK_STEPS = 1000;

    private final String key;
    private final List<Tally> tallies;
    private final List<Tally> running = new ArrayList<>();
    private final Map<String, Incident> incidents = new LinkedHashMap<>();

    private int started;
    private long attackEndMicros = Long.MIN_VALUE;
    private long tailEndMicros = Long.MIN_VALUE;
    private boolean inTail;

    private long samples;
    private long firstMicros;
    private long lastMicros;
    private long watchedFromMicros = Long.MAX_VALUE;
    private long watchedMicros;
    private long cleanMicros;
    private long cleanOpenMicros;
    private int open;
    private long cleanSamples;
    private long falseAlarms;

    Watch(String key, List<Label> labels, long toleranceMicros) {
        this.key = key;
        this.tallies = labels.stream()
                .sorted(Comparator.comparingLong(Label::startMicros))
                .map(label -> new Tally(label, toleranceMicros))
                .toList();
    }

    @Override
    public void judged(Sample sample, Verdict verdict, Detector detector) {
        long time = sample.timeMicros();
        followLabels(time, verdict);
        boolean attacked = time <= attackEndMicros;
        if (verdict != Verdict.LEARNING) {
            watchedFromMicros = Math.min(watchedFromMicros, time);
            cleanSamples += attacked ? 0 : 1;
            if (samples > 0 && !isBreak(time - lastMicros)) {
                watchedMicros += time - lastMicros;
                long clean = attacked ? 0 : time - Math.max(lastMicros, attackEndMicros);
                cleanMicros += clean;
                cleanOpenMicros += open > 0 ? clean : 0;
            }
        }
        // A detector's window still holds an attack that has just ended, so the alarms that run on belong to it.
        inTail = (attacked || inTail) && verdict != Verdict.NORMAL && time <= tailEndMicros;
        if (verdict == Verdict.ALARM && !attacked && !inTail) {
            falseAlarms++;
        }
        firstMicros = samples++ == 0 ? time : firstMicros;
        lastMicros = time;
    }

    private void followLabels(long time, Verdict verdict) {
        while (started < tallies.size() && tallies.get(started).fromMicros <= time) {
            Tally tally = tallies.get(started++);
            long end = tally.toMicros;
            attackEndMicros = Math.max(attackEndMicros, end);
            tailEndMicros = Math.max(tailEndMicros, end + (end - tally.fromMicros) / 2);
            running.add(tally);
        }
        for (int i = running.size() - 1; i >= 0; i--) {
            if (time > running.get(i).toMicros) {
                running.remove(i);
            } else {
                running.get(i).count(time, verdict);
            }
        }
    }

    private boolean isBreak(long step) {
        return samples > 1
                && step > 60 * Micros.SECOND
                && step > BREAK_STEPS * (double) (lastMicros - firstMicros) / (samples - 1);
    }

    @Override
    public void alert(Alert alert) {
        if (alert.state() == Alert.State.OPENED) {
            open++;
            boolean duringAttack = tallies.stream().anyMatch(tally -> tally.holds(alert.timeMicros()));
            incidents.put(alert.incident(), new Incident(alert, alert, null, duringAttack));
        } else if (alert.state() != Alert.State.ALARM) {
            open -= alert.state() == Alert.State.CLOSED && incidents.containsKey(alert.incident()) ? 1 : 0;
            incidents.computeIfPresent(alert.incident(), (id, incident) -> incident.after(alert));
        }
    }

    public String key() {
        return key;
    }

    /** Its labels, in the order in which they start. */
    public List<Label> labels() {
        return tallies.stream().map(tally -> tally.label).toList();
    }

    /** How many measurements the detector was given. */
    public long samples() {
        return samples;
    }

    public long firstMicros() {
        return firstMicros;
    }

    public long lastMicros() {
        return lastMicros;
    }

    /** When the warm-up ended; {@code Long.MAX_VALUE} if it never did. */
    public long watchedFromMicros() {
        return watchedFromMicros;
    }

    /** The incidents, in the order in which they opened. */
    public List<Incident> incidents() {
        return List.copyOf(incidents.values());
    }

    int falseIncidents() {
        return (int) incidents.values().stream()
                .filter(incident -> !incident.duringAttack())
                .count();
    }

    double watchedSeconds() {
        return Micros.toSeconds(watchedMicros);
    }

    /** The watched time outside every label. */
    double cleanSeconds() {
        return Micros.toSeconds(cleanMicros);
    }

    /** The part of that time in which an incident was open. */
    double cleanOpenSeconds() {
        return Micros.toSeconds(cleanOpenMicros);
    }

    long cleanSamples() {
        return cleanSamples;
    }

    /** The raw alarms outside every label, but for an unbroken run that outlasts one by up to half its length. */
    long falseAlarms() {
        return falseAlarms;
    }

    /** For each label with a raw alarm inside it, the seconds from its start to the first. */
    List<Double> alarmDelays() {
        return tallies.stream()
                .filter(tally -> tally.firstAlarmMicros != Long.MAX_VALUE)
                .map(tally -> Micros.toSeconds(Math.max(0, tally.firstAlarmMicros - tally.label.startMicros())))
                .toList();
    }

    /** The outcome of each label, in time order. */
    List<Attack> attacks() {
        return tallies.stream().map(this::attack).toList();
    }

    private Attack attack(Tally tally) {
        Incident open = null;
        for (Incident incident : incidents.values()) {
            if (tally.holds(incident.openedMicros())) {
                return new Attack(tally.label, Attack.Outcome.FOUND, incident);
            }
            open = incident.isOpenAt(tally.label.startMicros()) ? incident : open;
        }
        if (open != null) {
            return new Attack(tally.label, Attack.Outcome.ALREADY_OPEN, open);
        }
        return new Attack(tally.label, tally.miss, null);
    }

    /** What the detector made of the samples inside one label, which reaches a tolerance beyond each end. */
    private static final class Tally {
        private final Label label;
        private final long fromMicros;
        private final long toMicros;
        private Attack.Outcome miss = Attack.Outcome.NO_DATA;
        private long firstAlarmMicros = Long.MAX_VALUE;

        Tally(Label label, long toleranceMicros) {
            this.label = label;
            this.fromMicros = label.startMicros() - toleranceMicros;
            this.toMicros = label.endMicros() + toleranceMicros;
        }

        boolean holds(long time) {
            return fromMicros <= time && time <= toMicros;
        }

        void count(long time, Verdict verdict) {
            if (miss != Attack.Outcome.MISSED) {
                miss = verdict == Verdict.LEARNING ? Attack.Outcome.LEARNING : Attack.Outcome.MISSED;
            }
            if (verdict == Verdict.ALARM) {
                firstAlarmMicros = Math.min(firstAlarmMicros, time);
            }
        }
    }
}
