package dev.tocsin.detectors.time;

import dev.tocsin.detectors.Internal;
import java.math.BigDecimal;

/** The unit of a time that is written as a number since 1970. In falling order of size, a thousandfold apart. */
@Internal
public enum EpochUnit {
    S(6),
    MS(3),
    US(0),
    NS(-3);

    private final int microsExponent;

    EpochUnit(int microsExponent) {
        this.microsExponent = microsExponent;
    }

    /** The unit in which a number of this size is a time from 1973 to the year 5138. */
    public static EpochUnit ofSize(double size) {
        return size < 1e11 ? S : size < 1e14 ? MS : size < 1e17 ? US : NS;
    }

    public BigDecimal toMicros(BigDecimal number) {
        return number.scaleByPowerOfTen(microsExponent);
    }
}
