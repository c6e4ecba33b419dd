package dev.tocsin.cli.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.settings.SettingException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A receiver's URL. Webhooks carry secrets in every part but the host, so neither {@link #toString} nor an error shows more.
 *
 * @param target the path and query, still encoded; empty if there are none
 * @param userInfo {@code USER:PASSWORD}, decoded
 */
record ReceiverUrl(
        Transport transport,
        String host,
        int port,
        String target,
        @Nullable String userInfo) {
    static ReceiverUrl parse(String url) {
        Transport transport = Stream.of(Transport.values())
                .filter(each -> url.toLowerCase(Locale.ROOT).startsWith(each.scheme() + "://"))
                .findFirst()
                .orElseThrow(() -> wrong("must start with one of "
                        + Stream.of(Transport.values())
                                .map(each -> each.scheme() + "://")
                                .collect(Collectors.joining(", "))));
        URI uri;
        try {
            uri = new URI(url);
        } catch (URISyntaxException e) {
            throw wrong("is not a URL; percent-encode spaces and other special characters");
        }
        if (uri.getHost() == null || uri.getPort() == 0 || uri.getPort() > 65_535) {
            throw wrong("needs a host of letters, digits, dots and hyphens, and a port from 1 to 65535 if any;"
                    + " percent-encode a password");
        } else if (uri.getRawFragment() != null) {
            throw wrong("cannot hold '#'; write it as %23");
        }
        String target = uri.getRawPath() + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery());
        if (transport.isSyslog() && (target.length() > 1 || uri.getUserInfo() != null)) {
            throw wrong("takes only a host and a port for syslog");
        } else if (transport.isSplunk() && uri.getUserInfo() != null) {
            throw wrong("cannot hold Splunk's token; put it in " + Destination.TOKEN + " or use --token-file");
        }
        return new ReceiverUrl(
                transport,
                uri.getHost().toLowerCase(Locale.ROOT),
                uri.getPort() < 0 ? transport.defaultPort() : uri.getPort(),
                target.equals("/") ? "" : target,
                uri.getUserInfo());
    }

    private static SettingException wrong(String problem) {
        return new SettingException("to", problem);
    }

    /** The HTTP URL of a path and query on this host. */
    URI http(String pathAndQuery) {
        return URI.create((transport.isEncrypted() ? "https://" : "http://") + host + ":" + port + pathAndQuery);
    }

    /** Looks the host up again, since a receiver may come back at another address. */
    InetSocketAddress resolve() throws UnknownHostException {
        return new InetSocketAddress(InetAddress.getByName(host), port);
    }

    /** Tells receivers apart without showing anything of their URLs. Consumer groups are named by it, so it never changes. */
    String digest() {
        return UUID.nameUUIDFromBytes((this + target).getBytes(UTF_8))
                .toString()
                .substring(0, 8);
    }

    @Override
    public String toString() {
        return transport.scheme() + "://" + host + ":" + port;
    }
}
