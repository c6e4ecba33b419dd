package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The pipeline's alerts reach a real rsyslog, across its restart. Needs {@code .ci/install}. */
@Tag("interop")
class RsyslogIT {
    private static final String RSYSLOGD = "/usr/sbin/rsyslogd";

    /** Each input writes a file of its own, so each forwarder is judged alone. */
    private static final String CONFIG = """
            global(workDirectory="DIR" defaultNetstreamDriverCAFile="DIR/cert.pem"
                   defaultNetstreamDriverCertFile="DIR/cert.pem" defaultNetstreamDriverKeyFile="DIR/key.pem")
            module(load="imptcp")
            module(load="imtcp" streamDriver.name="gtls" streamDriver.mode="1" streamDriver.authMode="anon")
            module(load="imudp")
            template(name="line" type="string" string="%syslogfacility-text% %app-name% %msgid% %msg%\\n")
            template(name="file" type="string" string="DIR/%inputname%.log")
            ruleset(name="alerts") { action(type="omfile" dynaFile="file" template="line") }
            input(type="imptcp" name="tcp" address="127.0.0.1" port="TCP_PORT" ruleset="alerts")
            input(type="imtcp" name="tls" address="127.0.0.1" port="TLS_PORT" ruleset="alerts")
            input(type="imudp" name="udp" address="127.0.0.1" port="UDP_PORT" ruleset="alerts")
            *.* action(type="omfile" file="DIR/rsyslog.log")
            """;

    @TempDir
    private Path directory;

    @Test
    void alertsRaisedWhileItIsStoppedArriveAfterItStartsAgain() throws Exception {
        Path certificate = makeCertificate();
        try (Site site = new Site(directory).configure(Flood.MONITOR)) {
            site.run("a").ready();
            String config = CONFIG;
            Map<String, Running> forwarders = new TreeMap<>();
            for (String transport : List.of("tcp", "tls", "udp")) {
                int port = Product.freePort();
                config = config.replace(transport.toUpperCase(Locale.ROOT) + "_PORT", Integer.toString(port));
                List<Object> call = new ArrayList<>(
                        List.of("alerts", "--from-beginning", "--to", "syslog+" + transport + "://127.0.0.1:" + port));
                if (transport.equals("tls")) {
                    call.addAll(List.of("--truststore", certificate));
                }

                forwarders.put(transport, site.start(call.toArray()));
            }
            ProcessBuilder daemon = new ProcessBuilder(
                    RSYSLOGD,
                    "-n",
                    "-iNONE",
                    "-f",
                    site.write("rsyslog.conf", config.replace("DIR", directory.toString()))
                            .toString());

            try (Running rsyslog = new Running(daemon, "rsyslog")) {
                Flood.raise(site, "before");
                assertAllArrive(site, rsyslog, forwarders.keySet());
                Map<String, Integer> logged = new TreeMap<>();

                forwarders.forEach((transport, forwarder) ->
                        logged.put(transport, forwarder.err().length()));
                // An alert that has arrived may still await its receipt, and would rightly be sent again.
                awaitCommitted(site, forwarders.values());
                rsyslog.stop();
                Flood.raise(site, Flood.HOSTILE_KEY);
                forwarders.forEach((transport, forwarder) ->
                        forwarder.awaitLog("(?s)^.{" + logged.get(transport) + ",}Waiting for syslog"));
            }
            try (Running rsyslog = new Running(daemon, "rsyslog")) {
                assertAllArrive(site, rsyslog, forwarders.keySet());
                assertThat(site.alerts())
                        .extracting(alert -> alert.get("key").asText())
                        .contains("before", Flood.HOSTILE_KEY);
            }
        }
    }

    private void assertAllArrive(Site site, Running rsyslog, Set<String> transports) throws IOException {
        List<String> expected = site.ok("alerts", "--from-beginning", "--to-end", "--format", "cef")
                .out()
                .lines()
                .map(cef -> "local4 tocsin " + cef.replaceFirst(".*? act=(\\w+) .*", "$1") + " " + cef)
                .toList();
        assertThat(expected).isNotEmpty();
        for (String transport : transports) {
            Path log = directory.resolve(transport + ".log");
            Product.eventually("the alerts in " + log).until(() -> {
                rsyslog.assertAlive();
                return Files.exists(log) && lineEnds(log) >= expected.size();
            });
            assertThat(Files.readAllLines(log)).as(transport).isEqualTo(expected);
        }
    }

    private static long lineEnds(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        return IntStream.range(0, bytes.length).filter(i -> bytes[i] == '\n').count();
    }

    private static void awaitCommitted(Site site, Collection<Running> forwarders) {
        List<ConsumerRecord<byte[], byte[]>> records = site.read(site.topic("alerts"));
        long end = records.get(records.size() - 1).offset() + 1;
        forwarders.forEach(forwarder ->
                Product.eventually("a forwarder's commit").until(() -> ForwardingIT.committed(site, forwarder) == end));
    }

    private Path makeCertificate() {
        ProcessBuilder openssl = new ProcessBuilder(("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=rsyslog"
                        + " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem")
                .split(" "));
        try (Running made = new Running(openssl.directory(directory.toFile()), "openssl")) {
            assertThat(made.awaitExit().status()).as(made::err).isZero();
        }
        return directory.resolve("cert.pem");
    }
}
