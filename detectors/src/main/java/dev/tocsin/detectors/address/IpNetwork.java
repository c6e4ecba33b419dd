package dev.tocsin.detectors.address;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import org.jspecify.annotations.Nullable;

/** The addresses that share their first {@code length} bits with {@code first}, whose other bits are zero. */
@Internal
public record IpNetwork(IpAddress first, int length) {
    /**
     * Reads {@code 192.0.2.0/24}; null if the text does not start with an address and a slash.
     *
     * @throws InputException if it does, and no possible length follows
     */
    public static @Nullable IpNetwork parse(String text) {
        int slash = text.indexOf('/');
        IpAddress address = slash < 0 ? null : IpAddress.parse(text.substring(0, slash));
        if (address == null) {
            return null;
        }
        int length = IpAddress.number(text, slash + 1, text.length(), 10, 3);
        int most = address.isV6() ? 128 : 32;
        if (length < 0 || length > most) {
            throw new InputException(Text.quote(text) + " is not a network; its length must be from 0 to " + most);
        }
        return address.network(length);
    }

    public boolean contains(IpAddress address) {
        return address.isV6() == first.isV6() && address.network(length).equals(this);
    }

    @Override
    public String toString() {
        return first + "/" + length;
    }
}
