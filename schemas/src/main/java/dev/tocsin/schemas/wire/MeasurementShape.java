package dev.tocsin.schemas.wire;

import dev.tocsin.schemas.GridReading;
import org.apache.avro.Schema;

/**
 * What the four measurement schemas share: a time, then one field that holds a number or a map of channels.
 *
 * @param field the name of that second field
 */
record MeasurementShape(String field, boolean scalar) {
    static final String TIME = "time";

    static MeasurementShape of(Schema schema) {
        if (schema.getType() == Schema.Type.RECORD && schema.getFields().size() == 2) {
            Schema.Field time = schema.getFields().get(0);
            Schema.Field value = schema.getFields().get(1);
            boolean scalar = value.schema().getType() == Schema.Type.DOUBLE;
            if (time.name().equals(TIME)
                    && TimeScale.of(time.schema()) == TimeScale.MICROS
                    && (scalar
                            || value.schema()
                                    .equals(GridReading.getClassSchema()
                                            .getField("channels")
                                            .schema()))) {
                return new MeasurementShape(value.name(), scalar);
            }
        }
        throw new IllegalArgumentException(schema.getFullName() + " is not one of the measurement schemas");
    }
}
