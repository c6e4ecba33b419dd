package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.rate.design.Procedure;

class RateSrTest extends ProcedureContract {
    RateSrTest() {
        super(Procedure.SR);
    }
}
