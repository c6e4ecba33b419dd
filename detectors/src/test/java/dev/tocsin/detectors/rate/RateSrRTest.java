package dev.tocsin.detectors.rate;

class RateSrRTest extends ProcedureContract {
    RateSrRTest() {
        super(Procedure.SR_R);
    }
}
