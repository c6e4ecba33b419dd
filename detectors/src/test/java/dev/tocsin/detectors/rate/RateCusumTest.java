package dev.tocsin.detectors.rate;

class RateCusumTest extends ProcedureContract {
    RateCusumTest() {
        super(Procedure.CUSUM);
    }
}
