package dev.tocsin.detectors.rate;

import dev.tocsin.detectors.rate.design.Procedure;

class RateSrRTest extends ProcedureContract {
    RateSrRTest() {
        super(Procedure.SR_R);
    }
}
