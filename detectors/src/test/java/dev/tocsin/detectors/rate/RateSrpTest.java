package dev.tocsin.detectors.rate;

class RateSrpTest extends ProcedureContract {
    RateSrpTest() {
        super(Procedure.SRP);
    }
}
