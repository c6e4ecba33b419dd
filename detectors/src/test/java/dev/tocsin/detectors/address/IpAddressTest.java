package dev.tocsin.detectors.address;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IpAddressTest {
    @ParameterizedTest
    @CsvSource({
        "192.0.2.77, 24, 192.0.2.0/24",
        "192.0.2.77, 27, 192.0.2.64/27",
        "255.255.255.255, 32, 255.255.255.255/32",
        "192.0.2.77, 0, 0.0.0.0/0",
        "::ffff:192.0.2.77, 16, 192.0.0.0/16",
        "2001:DB8:1:ff::7, 48, 2001:db8:1::/48",
        "2001:db8:1:ff:ffff:0:0:7, 64, 2001:db8:1:ff::/64",
        "2001:db8::ffff, 121, 2001:db8::ff80/121",
        "64:ff9b::192.0.2.1, 128, 64:ff9b::c000:201/128",
        "::, 0, ::/0"
    })
    void anAddressLiesInItsNetwork(String address, int length, String network) {
        assertThat(IpAddress.parse(address).network(length)).hasToString(network);
        assertThat(IpNetwork.parse(network).contains(IpAddress.parse(address))).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "example.org",
                "192.0.2",
                "192.0.2.1.",
                "192.0.2.256",
                "192.0.-2.1",
                "1::2::3",
                ":::",
                "1:2",
                "1:2:3:4:5:6:7:8:9",
                "1:2:3:4::5:6:7:8",
                "12345::",
                "::1:",
                "192.0.2.1::",
                "192.0.2.1:80",
                "00:11:22:33:44:55"
            })
    void otherTextIsNoAddress(String text) {
        assertThat(IpAddress.parse(text)).isNull();
    }

    @Test
    void aNetworkHoldsNoAddressOfTheOtherFamily() {
        assertThat(IpNetwork.parse("0.0.0.0/0").contains(IpAddress.parse("::1")))
                .isFalse();
    }
}
