package dev.tocsin.detectors.rate;

class RateSrTest extends ProcedureContract {
    RateSrTest() {
        super(Procedure.SR);
    }
}
