package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.rate.design.Procedure;

class RateSrpTest extends ProcedureContract {
    RateSrpTest() {
        super(Procedure.SRP);
    }
}
