package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.rate.design.Procedure;

class RateCusumTest extends ProcedureContract {
    RateCusumTest() {
        super(Procedure.CUSUM);
    }
}
