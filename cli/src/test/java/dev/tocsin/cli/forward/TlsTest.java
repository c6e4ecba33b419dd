package dev.tocsin.cli.forward;

import static dev.tocsin.cli.forward.Entries.entry;
import static dev.tocsin.cli.forward.Entries.failure;
import static dev.tocsin.cli.forward.Entries.receiver;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.schemas.registry.TlsSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One certificate, for 127.0.0.1 only, serves as the receiver's, the forwarder's and their authority. */
class TlsTest {
    private static TlsSettings trusting;
    private static TlsSettings mutual;

    @BeforeAll
    static void makeCertificate(@TempDir Path dir) throws Exception {
        Path store = dir.resolve("identity.p12");
        List<String> keytool = new ArrayList<>(
                List.of(System.getProperty("java.home") + "/bin/keytool", "-keystore", store.toString()));
        keytool.addAll(
                List.of("-genkeypair -keyalg EC -dname CN=siem -ext san=ip:127.0.0.1 -storepass changeit".split(" ")));
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        trusting = new TlsSettings(store, "changeit", null, null);
        mutual = new TlsSettings(store, "changeit", store, "changeit");
    }

    private static void assertOnlyTheNamedHostIsServed(String url) throws Exception {
        DeliveryException stranger = failure(receiver(url));
        assertThat(stranger).hasMessageContaining("not signed by a trusted authority");
        assertThat(stranger.isRefusal()).isTrue();
        assertThat(failure(receiver(url.replace("127.0.0.1", "localhost"), Entries.NO_TOKEN, trusting)))
                .hasMessageContaining("certificate is not accepted");
        receiver(url, Entries.NO_TOKEN, trusting).send(List.of(entry("served")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void syslogVerifiesTheAuthorityAndTheHost(String protocol) throws Exception {
        try (Listener syslog = new Listener(mutual.context().getServerSocketFactory(), connection -> {
            ((SSLSocket) connection).setEnabledProtocols(new String[] {protocol});
            return Listener.readAll(connection);
        })) {
            assertOnlyTheNamedHostIsServed(syslog.url("syslog+tls"));
            assertThat(syslog.received.poll(1, TimeUnit.MINUTES)).contains("cs1=served");
        }
    }

    @Test
    void httpsVerifiesTheAuthorityAndTheHost() throws Exception {
        try (WebServer web = WebServer.secure(mutual.context())) {
            assertOnlyTheNamedHostIsServed("https://" + web.address());
            assertThat(web.requests).hasSize(1);
        }
    }

    /** Under TLS 1.3 the client's handshake and writes succeed before it learns that it was turned away. */
    @Test
    void aMissingClientCertificateIsNotTakenForDelivery() throws Exception {
        try (Listener syslog = new Listener(mutual.context().getServerSocketFactory(), connection -> {
            ((SSLSocket) connection).setNeedClientAuth(true);
            return Listener.readAll(connection);
        })) {
            failure(receiver(syslog.url("syslog+tls"), Entries.NO_TOKEN, trusting));
            receiver(syslog.url("syslog+tls"), Entries.NO_TOKEN, mutual).send(List.of(entry("served")));
            assertThat(syslog.received).singleElement().asString().contains("cs1=served");
        }
    }
}
