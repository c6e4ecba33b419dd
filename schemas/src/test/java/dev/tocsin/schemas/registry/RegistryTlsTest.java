package dev.tocsin.schemas.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryTlsTest {
    private static final String PASSWORD = "changeit";

    private static Path store;
    private static Path pem;
    private static TlsSettings mutual;

    /** One certificate, for 127.0.0.1 only, serves as the server's, the client's and their authority. */
    @BeforeAll
    static void makeCertificate(@TempDir Path dir) throws Exception {
        store = dir.resolve("identity.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=registry",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-storepass",
                        PASSWORD,
                        "-keystore",
                        store.toString())
                .start();
        assertThat(keytool.waitFor()).isZero();
        byte[] certificate = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray())
                .getCertificate("mykey")
                .getEncoded();
        pem = Files.writeString(
                dir.resolve("ca.pem"),
                "-----BEGIN CERTIFICATE-----\n" + Base64.getMimeEncoder().encodeToString(certificate)
                        + "\n-----END CERTIFICATE-----\n");
        mutual = new TlsSettings(store, PASSWORD, store, PASSWORD);
    }

    private static RegistryClient client(URI url, TlsSettings tls) {
        return new RegistryClient(RegistrySettings.of(url).withTls(tls));
    }

    @Test
    void trustsOnlyTheGivenAuthorityAndOnlyForItsHost() throws IOException {
        TlsSettings trusting = new TlsSettings(pem, null, null, null);
        try (ScriptedRegistry server =
                ScriptedRegistry.secure(mutual.context(), false).answer(200, "[]")) {
            assertThatThrownBy(client(server.url(), TlsSettings.DEFAULT)::ping)
                    .hasMessageContaining("not signed by a trusted authority");
            assertThatThrownBy(client(
                            URI.create("https://localhost:" + server.url().getPort()), trusting)::ping)
                    .hasMessageContaining("certificate is not accepted");
            client(server.url(), trusting).ping();
            assertThat(server.requests).hasSize(1);
        }
    }

    @Test
    void presentsAClientCertificate() throws IOException {
        try (ScriptedRegistry server =
                ScriptedRegistry.secure(mutual.context(), true).answer(200, "[]")) {
            assertThatThrownBy(client(server.url(), new TlsSettings(pem, null, null, null))::ping)
                    .isInstanceOf(RegistryUnavailableException.class);
            client(server.url(), mutual).ping();
            assertThat(server.requests).hasSize(1);
        }
    }

    @Test
    void namesAFileThatItCannotUse() {
        assertThatThrownBy(new TlsSettings(Path.of("missing.pem"), null, null, null)::context)
                .hasMessage("cannot use the truststore missing.pem: there is no such file");
        assertThatThrownBy(new TlsSettings(null, null, store, "wrong-one")::context)
                .hasMessageContainingAll("keystore", "password")
                .hasMessageNotContaining("wrong-one");
    }
}
