package dev.tocsin.cli.forward;

/** The kinds of receiver, by the scheme of their URL. */
enum Transport {
    SYSLOG_TCP("syslog+tcp", 514, false),
    SYSLOG_TLS("syslog+tls", 6514, true),
    SYSLOG_UDP("syslog+udp", 514, false),
    SPLUNK_HTTPS("splunk+https", 8088, true),
    SPLUNK_HTTP("splunk+http", 8088, false),
    HTTPS("https", 443, true),
    HTTP("http", 80, false);

    private final String scheme;
    private final int defaultPort;
    private final boolean encrypted;

    Transport(String scheme, int defaultPort, boolean encrypted) {
        this.scheme = scheme;
        this.defaultPort = defaultPort;
        this.encrypted = encrypted;
    }

    String scheme() {
        return scheme;
    }

    int defaultPort() {
        return defaultPort;
    }

    boolean isEncrypted() {
        return encrypted;
    }

    boolean isSyslog() {
        return this == SYSLOG_TCP || this == SYSLOG_TLS || this == SYSLOG_UDP;
    }

    boolean isSplunk() {
        return this == SPLUNK_HTTPS || this == SPLUNK_HTTP;
    }
}
