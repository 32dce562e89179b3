package io.churnline.connector.schema;

import java.time.Instant;
import java.util.Map;

/**
 * What a record means.
 *
 * @param rejection why it cannot be used, as a fixed phrase and perhaps ": detail"; else null
 * @param entityId null when the source has no id column
 * @param time null in a source without dates; set on a rejected record too, if it has one
 * @param values one for each column of the schema; all null in a rejected record
 * @param misfits by column, the text that did not fit its type and left the value null
 */
@SuppressWarnings("ArrayRecordComponent") // Handed to Spark as it is, millions of times.
public record TypedRecord(
    String rejection,
    String entityId,
    Instant time,
    Object[] values,
    Map<String, String> misfits) {}
