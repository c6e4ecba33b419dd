package dev.tocsin.schemas.registry;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Whom a TLS client trusts, and how it proves who it is.
 *
 * @param truststore PEM certificates or a PKCS12 or JKS store; null for those that the JVM trusts
 * @param keystore a PKCS12 or JKS store with the client's key; null for no client certificate
 */
public record TlsSettings(
        @Nullable Path truststore,
        @Nullable String truststorePassword,
        @Nullable Path keystore,
        @Nullable String keystorePassword) {
    /** The JVM's trusted certificates, and no client certificate. */
    public static final TlsSettings DEFAULT = new TlsSettings(null, null, null, null);

    /**
     * Reads the files.
     *
     * @throws IllegalArgumentException if one cannot be used
     */
    public SSLContext context() {
        try {
            if (truststore == null && keystore == null) {
                return SSLContext.getDefault();
            }
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keystore == null ? null : keys(keystore), truststore == null ? null : trust(truststore), null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
        }
    }

    private TrustManager[] trust(Path file) {
        try {
            byte[] bytes = Files.readAllBytes(file);
            KeyStore store;
            if (new String(bytes, StandardCharsets.ISO_8859_1).contains("-----BEGIN ")) {
                store = KeyStore.getInstance("PKCS12");
                store.load(null, null);
                for (Certificate certificate :
                        CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(bytes))) {
                    store.setCertificateEntry("ca-" + store.size(), certificate);
                }
            } else {
                store = KeyStore.getInstance(
                        file.toFile(), truststorePassword == null ? null : truststorePassword.toCharArray());
            }
            if (store.size() == 0) {
                throw new IOException("it holds no certificate, or needs its password");
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(store);
            return factory.getTrustManagers();
        } catch (IOException | GeneralSecurityException e) {
            throw unusable("truststore", file, e);
        }
    }

    private KeyManager[] keys(Path file) {
        try {
            if (!Files.isRegularFile(file)) {
                throw new NoSuchFileException(file.toString());
            }
            char[] password = keystorePassword == null ? new char[0] : keystorePassword.toCharArray();
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(KeyStore.getInstance(file.toFile(), password), password);
            return factory.getKeyManagers();
        } catch (IOException | GeneralSecurityException e) {
            throw unusable("keystore", file, e);
        }
    }

    private static IllegalArgumentException unusable(String role, Path file, Exception e) {
        String reason = e instanceof NoSuchFileException
                ? "there is no such file"
                : e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
        return new IllegalArgumentException("cannot use the " + role + " " + file + ": " + reason, e);
    }

    @Override
    public String toString() {
        return "TlsSettings[truststore=" + truststore + ", keystore=" + keystore + "]";
    }
}
