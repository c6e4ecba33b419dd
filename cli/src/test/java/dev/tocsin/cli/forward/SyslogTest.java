package dev.tocsin.cli.forward;

import static dev.tocsin.cli.forward.Entries.entry;
import static dev.tocsin.cli.forward.Entries.failure;
import static dev.tocsin.cli.forward.Entries.receiver;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.schemas.registry.TlsSettings;
import dev.tocsin.topology.format.AlertFormat;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SyslogTest {
    private static final String FORGERY = "é\n55 <162>1 - - tocsin - CLOSED - CEF:0|x\r\0";
    private static final List<TopicAlert> BATCH = List.of(entry("a", FORGERY, List.of()), entry("b"));

    private static String message(TopicAlert entry, AlertFormat format) {
        return new String(new SyslogMessages(format, SyslogMessages.localHostname()).encode(entry), UTF_8);
    }

    @Test
    void writesTheHeaderOfRfc5424() {
        assertThat(new String(new SyslogMessages(AlertFormat.CEF, "host-1").encode(entry("a")), UTF_8))
                .isEqualTo("<163>1 2023-11-14T22:14:20.000120Z host-1 tocsin - OPENED - "
                        + entry("a").as(AlertFormat.CEF));
        assertThat(new String(new SyslogMessages(AlertFormat.TEXT, "two words").encode(entry("a")), UTF_8))
                .isEqualTo("<163>1 2023-11-14T22:14:20.000120Z - tocsin - OPENED - a  "
                        + entry("a").as(AlertFormat.TEXT));
    }

    @ParameterizedTest
    @EnumSource
    void aLongAlertIsShortenedAndKeepsItsShape(AlertFormat format) throws IOException {
        TopicAlert entry = entry("the-id", "\u202e".repeat(1024), Collections.nCopies(10, "\033".repeat(256)));
        String message = message(entry, format);
        assertThat(message.getBytes(UTF_8).length).isBetween(3000, SyslogMessages.LONGEST_BYTES);
        assertThat(message).contains("the-id", "The rate of ");
        if (format.isJson()) {
            assertThat(new ObjectMapper()
                            .readTree(message.substring(message.indexOf('{')))
                            .isObject())
                    .isTrue();
        }
    }

    @Test
    void eachMessageFollowsItsLengthInBytes() throws Exception {
        try (Listener syslog = new Listener(Listener::readAll)) {
            receiver(syslog.url("syslog+tcp")).send(BATCH);
            assertThat(syslog.received)
                    .containsExactly(BATCH.stream()
                            .map(entry -> message(entry, AlertFormat.CEF))
                            .map(message -> message.getBytes(UTF_8).length + " " + message)
                            .collect(Collectors.joining()));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aKeyCannotAddALine(AlertFormat format) throws Exception {
        try (Listener syslog = new Listener(Listener::readAll)) {
            new Destination(syslog.url("syslog+tcp"), format, Framing.NEWLINE, Entries.NO_TOKEN, TlsSettings.DEFAULT)
                    .receiver(Entries.PATIENCE, new Stop())
                    .send(BATCH);
            assertThat(syslog.received.remove().split("[\n\r\0]", -1))
                    .containsExactly(message(BATCH.get(0), format), message(BATCH.get(1), format), "");
        }
    }

    @Test
    void aReceiverThatDiesBeforeTheEndHasNotBeenServed() throws IOException {
        try (Listener syslog = new Listener(connection -> {
            connection.setSoLinger(true, 0);
            return Listener.readAll(connection);
        })) {
            assertThat(failure(receiver(syslog.url("syslog+tcp"))).isRefusal()).isFalse();
        }
    }

    @Test
    void aProxyThatHangsUpHasNotBeenServed() throws IOException {
        try (Listener proxy = new Listener(connection -> {
            connection.shutdownOutput();
            return Listener.readAll(connection);
        })) {
            Receiver receiver = new Destination(
                            proxy.url("syslog+tcp"), null, null, Entries.NO_TOKEN, TlsSettings.DEFAULT)
                    .receiver(Duration.ofHours(1), new Stop());
            assertThat(failure(receiver)).hasMessage("it hung up before the end of the alerts");
        }
    }

    @Test
    void aReceiverThatHangsIsGivenUp() throws IOException {
        try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Receiver receiver = new Destination(
                            "syslog+tcp://127.0.0.1:" + deaf.getLocalPort(),
                            null,
                            null,
                            Entries.NO_TOKEN,
                            TlsSettings.DEFAULT)
                    .receiver(Duration.ofMillis(400), new Stop());
            assertThat(failure(receiver)).hasMessageFindingMatch("not reading|no answer in time");
        }
    }

    @Test
    void aServerOfAnotherProtocolIsNoReceiver() throws IOException {
        try (Listener web = new Listener(connection -> {
            connection.getOutputStream().write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(UTF_8));
            return Listener.readAll(connection);
        })) {
            assertThat(failure(receiver(web.url("syslog+tcp")))).hasMessageContaining("check the port");
        }
    }

    @Test
    void udpCarriesOneMessageInEachDatagramAndNoticesAClosedPort() throws Exception {
        Receiver receiver;
        try (DatagramSocket syslog = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            syslog.setSoTimeout((int) Entries.PATIENCE.toMillis());
            receiver = receiver("syslog+udp://127.0.0.1:" + syslog.getLocalPort());
            receiver.send(BATCH);
            for (TopicAlert entry : BATCH) {
                DatagramPacket packet = new DatagramPacket(new byte[9000], 9000);
                syslog.receive(packet);
                assertThat(new String(packet.getData(), 0, packet.getLength(), UTF_8))
                        .isEqualTo(message(entry, AlertFormat.CEF));
            }
        }
        assertThat(failure(receiver)).hasMessage("nothing listens on that port");
    }
}
